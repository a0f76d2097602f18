"""Fitting a model.

Corrected links or reviews come in, and a `Training` goes out, with the model's text. Start at `run`, then `fit`.
"""
