"""What loaders produce and prepared files keep: streets, addresses and scenery."""
