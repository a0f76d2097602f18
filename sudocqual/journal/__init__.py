"""What reviewers have decided.

The journal's lines come in, and the rulings that are in force for each block go out. Start at `standing`.
"""
