"""Authority files: the catalogue's own, and those of others.

An id or a name comes in, and authority records go out. Start at `files`.
"""
