"""The HTTP server of `halfway serve`: OSRM's API, addresses, isochrones, and a page to click on."""
