"""`halfway geocode`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from halfway.cli import console, options
from halfway.cli import table_commands as common
from halfway.cli.opening import open_engine
from halfway.errors import InputError
from halfway.support import progress


def geocode(
    source: options.Map,
    text: Annotated[str | None, typer.Argument(metavar="TEXT", help=options.PLACE_HELP)] = None,
    as_json: options.Json = False,
    table: Annotated[
        Path | None, typer.Option("--table", metavar="TABLE", help=f"One address a row: {common.TABLE_HELP}")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "the table (.csv, .tsv, .xlsx, .parquet), its points (.geojson, .gpkg) or a map (.html)",
            "CSV on standard output",
        ),
    ] = None,
    columns: Annotated[
        str | None, typer.Option("--from", metavar="COLS", help=f"The table's columns, {common.COLUMNS_HELP}")
    ] = None,
    max_uncertainty: common.MaxUncertainty = None,
    *,
    reading: common.TableOptions,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Find an address or a name in the map, or those of a whole table.

    For example: halfway geocode sample --table data/trips.csv --from origin -o found.csv
    """
    if (text is None) == (table is None):
        raise InputError('Give one thing to find: a TEXT such as "Bulevardi 7", or --table TABLE.')
    if table is None:
        if outputs or columns or tiles or max_uncertainty is not None or reading != common.TableOptions():
            raise InputError("-o and the options for tables go with --table. For one TEXT, leave them out.")
        _geocode_one(source, str(text).strip(), as_json, shared, quiet)
        return
    if as_json:
        raise InputError("--json prints one place. For a table, leave it out, or give -o FILE.geojson.")
    common.do_without_pandas(table, *outputs or ())
    from halfway.jobs.geocoding import ADDED_COLUMNS, GeocodingJob
    from halfway.jobs.outputs import Outputs
    from halfway.tables.columns.choice import address_columns

    common.check_max_uncertainty(max_uncertainty)
    targets = common.table_targets(outputs, common.EVERY_SUFFIX, source, *shared.files(), table, tiles=tiles)
    with console.watching(quiet), reading.open(table, lambda sheet: address_columns(sheet, columns), columns) as rows:
        job = GeocodingJob(rows, address_columns(rows, columns), Outputs(targets, tiles=tiles), max_uncertainty)
        progress.note(f"{rows.name}: places from {job.columns.in_words(rows.names)}.")
        job.outputs.check_size_beside(rows, len(ADDED_COLUMNS))
        reading.conclude(job.run(open_engine(source, shared)), targets)


def _geocode_one(source: str, text: str, as_json: bool, shared: options.QueryOptions, quiet: bool) -> None:
    from halfway.model.place import ROUGH_M
    from halfway.network.facade import Network
    from halfway.support.geo import in_words_lat_lon, in_words_m

    with console.watching(quiet):
        place = Network(open_engine(source, shared)).geocode(text)
        if as_json:
            console.say_json(asdict(place))
            return
        console.say(f"{place.label}\n{in_words_lat_lon(place.lat, place.lon)} ({place.precision})")
        if place.uncertainty_m > ROUGH_M:
            progress.note(f"This is known only to within {in_words_m(place.uncertainty_m)}.")
