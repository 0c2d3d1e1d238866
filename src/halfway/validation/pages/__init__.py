"""The validator's maps."""
