"""The trained model weighs the evidence. Blocks come in, and each one's `Evidence` goes out, which criteria read.

Start at `weighing`. It makes `items` of the mentions and source notes, scores `pairs` of them, joins them into
`groups`, and scores each mention's `candidates` by the features in `links`. No store is read.
"""
