"""Roads from a table of lines: a GeoDataFrame, a vector file, or the edges of a graph."""
