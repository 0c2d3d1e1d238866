"""Tables of trips from file to file, streamed in chunks."""
