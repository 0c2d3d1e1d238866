"""Dijkstra's algorithm, which needs no index."""
