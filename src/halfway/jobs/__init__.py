"""Tables from file to file, streamed in chunks."""
