"""Find addresses and names in the map itself."""
