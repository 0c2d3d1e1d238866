"""The profile of each mode."""
