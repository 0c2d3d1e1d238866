"""Cut text into words, numbers and coordinates."""
