"""RDF in any syntax.

A file comes in, and its sound triples go out. Start at `reader`.
"""
