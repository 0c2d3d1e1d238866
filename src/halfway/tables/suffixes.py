"""The formats that can be written, by suffix."""

from pathlib import Path

STANDARD_STREAM = Path("-")  # Standard input or standard output.
TABLE_SUFFIXES = (".csv", ".tsv", ".csv.gz", ".tsv.gz", ".xlsx", ".parquet")
LAYER_SUFFIXES = (".geojson", ".gpkg")
