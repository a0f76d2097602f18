"""The files that are loaded, and the identity of their records.

Paths come in, and the descriptions that are new, changed or gone go out. Start at `delivery`. `keys` alone decides
whether two records are one.
"""
