"""Readers of RDF, MARC and CSV files, and of SPARQL endpoints. Each gives lines of N-Triples."""
