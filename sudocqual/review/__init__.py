"""Review decisions: the journal, what may be added to it, and what it means for the audit."""
