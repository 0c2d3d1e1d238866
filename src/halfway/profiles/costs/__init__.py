"""A profile's rules applied to whole streets: times, waits, penalties and turn costs."""
