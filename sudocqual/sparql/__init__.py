"""What every SPARQL query of the package may need.

A query's text comes in, and what it uses or what is wrong with it goes out. Start at `functions`, which queries call.
"""
