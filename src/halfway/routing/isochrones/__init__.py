"""The areas that can be reached within given times."""
