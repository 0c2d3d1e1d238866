"""The queries of a Network, each with the object or table that it returns."""
