"""The routing graph: streets, costs and turn rules as nodes and arcs."""
