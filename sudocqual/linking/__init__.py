"""The rule language, the iterative strategy, and what they make of each link. Pure functions of a block."""
