"""The model's records: how they are mapped from RDF, kept, and repaired.

Source triples come in, and a `Resource` for each document, mention and authority goes out. Start at `resources` and
`table`. `plans` holds the applied repairs, `overlay` lays them, and `seen` and `originals` say whether they still hold.
"""
