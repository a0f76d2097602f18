"""CSV and its like.

A file comes in, and a `Record` goes out for each document or authority. Start at `records`.
"""
