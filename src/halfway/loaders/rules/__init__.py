"""The rules of the road: what the tags of a way, a node or a turn restriction mean for each mode."""
