"""Version 1 of OSRM's HTTP API."""
