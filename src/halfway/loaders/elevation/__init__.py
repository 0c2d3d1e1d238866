"""Heights of roads from rasters: the files, reading them, and telling the road from the ground."""
