"""Take the addresses and names from an OSM file."""
