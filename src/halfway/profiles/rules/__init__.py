"""What the tags of one way, node or turn restriction mean for a profile."""
