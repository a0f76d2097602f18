"""The model cut into names.

The model graph comes in, and blocks with their attributes and term weights go out. Start at `indexing`, then
`parcels`.
"""
