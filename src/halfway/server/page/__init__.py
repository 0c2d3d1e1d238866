"""The page at `/`, and the endpoints that only it calls."""
