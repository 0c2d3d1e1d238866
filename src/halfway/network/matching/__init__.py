"""Traces as users give them, and matched routes as they get them."""
