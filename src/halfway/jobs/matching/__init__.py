"""The work of `halfway match`."""
