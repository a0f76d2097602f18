"""Statuses and reasons. No store is read.

The strategy's outcomes come in, and the decisions on a block's links and authorities go out. Start at `block_result`.
"""
