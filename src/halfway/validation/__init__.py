"""Check the paper's algorithm against the exact answer, and explain its failures."""
