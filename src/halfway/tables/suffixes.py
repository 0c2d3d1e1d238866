"""The formats that can be written, by suffix."""

TABLE_SUFFIXES = (".csv", ".tsv", ".csv.gz", ".tsv.gz", ".xlsx", ".parquet")
LAYER_SUFFIXES = (".geojson", ".gpkg")
