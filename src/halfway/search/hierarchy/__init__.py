"""Contraction hierarchies: building one, and searching it."""
