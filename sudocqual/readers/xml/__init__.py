"""Catalogue records in XML that is neither MARC nor RDF: MODS, MADS and OAI Dublin Core.

Text comes in, and records in the model's terms go out. Start at `elements`.
"""
