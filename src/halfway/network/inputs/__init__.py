"""Places as users give them, one or millions, turned into coordinates and snaps."""
