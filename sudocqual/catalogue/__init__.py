"""The one model of documents, mentions and authorities.

Source graphs come in, and the model graph goes out, with one IRI a record and the repairs applied. Start at
`loading`.
"""
