"""The `halfway` command: parse, call, print."""
