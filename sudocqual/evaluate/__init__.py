"""Scoring a method.

Corrected links come in, and an `Evaluation` goes out. Start at `methods`.
"""
