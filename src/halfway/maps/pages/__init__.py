"""The page of each kind of result, described as a Scene."""
