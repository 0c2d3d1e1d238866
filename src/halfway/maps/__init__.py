"""Self-contained folium pages."""
