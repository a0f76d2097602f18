"""The trained model weighs the evidence. Blocks come in, and each one's `Evidence` goes out, which criteria read.

Start at `weighing`. It makes `items` of the mentions and source notes, scores `pairs` of them, joins them into
`groups`, and scores each mention's `candidates` by the features in `links`. Then it follows `chains` of
`ties` to each record, and asks which links are `strangers`'. No store is read.
"""
