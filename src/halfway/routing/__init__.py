"""From streets and coordinates to graph searches and back."""
