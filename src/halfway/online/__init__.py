"""Downloads and Nominatim: the only code that touches the network."""
