"""Clustering a catalogue.

The model graph comes in, and a `ClusterResult` goes out, with the repairs that it suggests. Start at `run`.
"""
