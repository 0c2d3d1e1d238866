"""Put points on edges, and join them to the routing graph with virtual edges."""
