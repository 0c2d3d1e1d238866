"""Prepared files, and the automatic cache of them."""
