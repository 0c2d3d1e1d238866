"""Roads from OSMnx graphs and their GraphML files."""
