"""Hub labels on top of a contraction hierarchy."""
