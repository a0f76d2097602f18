"""A load: from what the sources deliver to the model and its index.

Start at `run`, then `model_builder`, which goes through `statements`, `authorities` and `documents`.
"""
