"""The rule language and the strategy that applies it. No store is read.

A block and a rule set come in, and each mention's outcome goes out. Start at `ruleset`, then `strategy`.
"""
