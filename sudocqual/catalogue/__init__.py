"""From files to name blocks: the store, its readers, native attributes and blocking."""
