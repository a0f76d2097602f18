"""Personal names: how they are split, keyed and compared, and how common they are. Start at `names`."""
