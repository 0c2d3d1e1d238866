"""Write tables, in the format that a suffix names."""
