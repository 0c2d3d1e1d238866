"""Turn a source of roads into an Extract. Loaders know nothing of searches."""
