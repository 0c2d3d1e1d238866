"""Searches beyond the cheapest path: alternative paths, the nearest of many sources, and the order of a tour."""
