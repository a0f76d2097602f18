"""Taking review decisions.

What a reviewer says comes in, and goes out into the journal, with a new audit of its name. Start at `recording`.
`as_decided` gives the catalogue with the decisions laid over it.
"""
