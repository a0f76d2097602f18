"""The one model of documents, mentions and authorities.

What the readers wrote comes in. The source graphs and the model go out, with one IRI a record and the repairs applied.
Start at `loading`, then `building`, which goes through `changes`, `saturation`, `stated`, `persons`, `documents`,
`overlay` and `records`. `plans` holds the applied repairs, and `seen` and `originals` say whether they still hold.
"""
