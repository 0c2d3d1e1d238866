"""The paper's search, and its exact repair."""
