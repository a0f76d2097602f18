"""Fitting a model. Blocks with corrected mentions come in, and a `Model` goes out. Start at `fit`."""
