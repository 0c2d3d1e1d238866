"""The address index, which is derived from a gazetteer."""
