"""Measuring a catalogue: how many of its links are wrong, whether that is falling, and how much work is left.

`drawing` and `intervals` are the statistics, and know no store. `samples` keeps a draw, `answers` reads the journal
against it, and `measuring` puts the figures together. Start at `measuring`.
"""
