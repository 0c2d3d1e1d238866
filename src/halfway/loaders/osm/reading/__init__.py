"""Read an OSM file into columns."""
