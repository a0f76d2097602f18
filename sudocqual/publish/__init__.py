"""What people take away.

Results come in, and files, reports, exports and the answers to queries go out. Start at `files`, then `export`.
"""
