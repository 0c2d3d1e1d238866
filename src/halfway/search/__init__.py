"""Graphs as arrays, and the searches on them. Nothing here knows of OSM or coordinates."""
