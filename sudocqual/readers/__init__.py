"""Reading users' files.

Files, folders and archives come in, and the triples of each source go out, with the problems met. Start at `reading`.
"""
