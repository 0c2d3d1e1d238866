"""Match the readings of a text against the index, and rank the matches."""
