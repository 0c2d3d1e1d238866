"""OpenStreetMap files: reading them into columns, and making streets, addresses and scenery of those."""
