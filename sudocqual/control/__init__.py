"""Structural and logical control of links.

Blocks and SHACL shapes come in, and breaches and quality indicators go out. Start at `asserted`, then `logical`.
"""
