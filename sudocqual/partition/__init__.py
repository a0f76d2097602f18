"""The mentions of a name as persons. No store is read.

Mentions come in, and their clusters go out, by the model, by rules or by the papers' semantics. Start at `clusters`.
"""
