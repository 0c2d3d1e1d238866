"""Profiles: the rules that turn the tags of streets into access, speeds, waits and turn costs, one for each mode."""
