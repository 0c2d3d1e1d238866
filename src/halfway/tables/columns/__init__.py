"""Recognise the columns that say where a place is."""
