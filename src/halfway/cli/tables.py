"""`halfway batch` and `halfway matrix`."""

from collections import Counter
from collections.abc import Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli.opening import checked_outputs, open_engine
from halfway.errors import InputError, NoAnswerError, one_of
from halfway.support import progress
from halfway.tables.suffixes import LAYER_SUFFIXES, STANDARD_STREAM, TABLE_SUFFIXES

if TYPE_CHECKING:
    from distributed import Client

_COLUMNS_HELP = "by name or number: ADDRESS, STREET,NUMBER,TOWN or LAT,LON. [default: told from the header]"
_TABLE_HELP = "CSV, TSV, xlsx, Parquet, GeoJSON, GeoPackage or a shapefile; or - for standard input."

_From = Annotated[str | None, typer.Option("--from", metavar="COLS", help=f"The origins' columns, {_COLUMNS_HELP}")]
_To = Annotated[str | None, typer.Option("--to", metavar="COLS", help=f"The destinations' columns, {_COLUMNS_HELP}")]
_Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if any trip has no answer.")]
_Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
_Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="A text file's code page, if it is told wrongly.")
]
_Sheet = Annotated[
    str | None, typer.Option("--sheet", metavar="NAME", help="Which sheet or layer of the file to read.")
]


def batch(
    source: options.Map,
    trips: Annotated[Path, typer.Argument(metavar="TABLE", help=f"One trip a row: {_TABLE_HELP}")],
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "the table (.csv, .tsv, .xlsx, .parquet), the table with its routes (.geojson, .gpkg) or a map (.html)",
            "CSV on standard output",
        ),
    ] = None,
    origin: _From = None,
    destination: _To = None,
    geometry: Annotated[bool, typer.Option("--geometry", help="Add each route's line to plain tables too.")] = False,
    strict: _Strict = False,
    scheduler: _Scheduler = None,
    encoding: _Encoding = None,
    sheet: _Sheet = None,
    *,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Add distances and times to a table of trips.

    For example: halfway batch sample data/trips.csv -o routed.csv
    """
    from halfway.jobs.trips import TripsJob
    from halfway.tables.columns.choice import names_in, trip_columns
    from halfway.tables.read.opening import open_table

    targets = _targets(
        outputs, (*TABLE_SUFFIXES, *LAYER_SUFFIXES, ".html"), source, *shared.files(), trips, tiles=tiles
    )
    wanted = names_in(origin, destination)
    with console.watching(quiet), open_table(trips, wanted=wanted, encoding=encoding, sheet=sheet) as table:
        starts, ends = trip_columns(table, origin, destination)
        progress.note(f"From: {starts.in_words(table.names)}\nTo:   {ends.in_words(table.names)}")
        job = TripsJob(table, starts, ends, targets, geometry, tiles)
        job.check()
        with _client(scheduler) as client:
            counts = job.run(open_engine(source, shared), client)
        _conclude(counts, "row", targets, strict)


def matrix(
    source: options.Map,
    origins: Annotated[Path, typer.Argument(metavar="ORIGINS", help=f"One place a row: {_TABLE_HELP}")],
    destinations: Annotated[
        Path | None, typer.Argument(metavar="[DESTINATIONS]", help="The same. Without it, the origins.")
    ] = None,
    outputs: Annotated[
        list[Path] | None, options.output("the matrix (.csv, .tsv, .xlsx, .parquet)", "CSV on standard output")
    ] = None,
    origin: _From = None,
    destination: _To = None,
    ids: Annotated[
        list[str] | None,
        typer.Option(
            "--id", metavar="COL", help="The column that names the places. Give it twice if the tables differ."
        ),
    ] = None,
    wide: Annotated[
        str | None,
        typer.Option(metavar="duration_s|distance_m", help="Write a grid of this measure, not a row for each trip."),
    ] = None,
    strict: _Strict = False,
    scheduler: _Scheduler = None,
    encoding: _Encoding = None,
    sheet: _Sheet = None,
    *,
    shared: options.QueryOptions,
    quiet: options.Quiet = False,
) -> None:
    """Find the distance and time from every origin to every destination.

    For example: halfway matrix sample data/places.csv --wide duration_s -o times.csv
    """
    from halfway.jobs.matrix import MEASURES, MatrixJob, point_table
    from halfway.tables.columns.choice import names_in
    from halfway.tables.read.opening import open_table

    measure = None if wide is None else one_of("measure for --wide", wide, MEASURES)
    if ids and len(ids) > 2:
        raise InputError(f"--id is given {len(ids)} times. Give it once, or once for each of the two tables.")
    origin_id, destination_id = (ids[0], ids[-1]) if ids else (None, None)
    targets = _targets(outputs, TABLE_SUFFIXES, source, *shared.files(), origins, destinations)
    wanted = names_in(origin, destination, origin_id, destination_id)
    with console.watching(quiet), ExitStack() as stack:
        tables = [
            stack.enter_context(open_table(path, wanted=wanted, encoding=encoding, sheet=sheet))
            for path in dict.fromkeys([origins, destinations or origins])
        ]
        starts = ends = point_table(tables[0], "origin", origin, origin_id)
        if len(tables) > 1 or destination or destination_id != origin_id:
            choice = destination or (origin if len(tables) == 1 else None)
            ends = point_table(tables[-1], "destination", choice, destination_id)
        job = MatrixJob(starts, ends, targets, measure)
        job.check()
        with _client(scheduler) as client:
            counts = job.run(open_engine(source, shared), client)
        _conclude(counts, "trip", targets, strict)


def _targets(
    outputs: list[Path] | None, suffixes: Sequence[str], *inputs: str | Path | None, tiles: str | None = None
) -> list[Path]:
    from halfway.tables.read.opening import file_behind

    files = [path for path in outputs or () if path != STANDARD_STREAM]
    sources = [file_behind(path) if isinstance(path, Path) else path for path in inputs]
    targets = checked_outputs(files, suffixes, *sources, tiles=tiles)
    return targets if files and files == outputs else [*targets, STANDARD_STREAM]


def _client(scheduler: str | None) -> AbstractContextManager["Client | None"]:
    if scheduler is None:
        return nullcontext()
    from halfway.network.parallel.cluster import connected

    return connected(scheduler)


def _conclude(counts: Counter[str], thing: str, targets: list[Path], strict: bool) -> None:
    from halfway.jobs.summary import in_words

    (progress.note if STANDARD_STREAM in targets else console.say)(in_words(counts, thing))
    for target in targets:
        if target != STANDARD_STREAM:
            console.wrote(target)
    if strict and (failed := counts.total() - counts["ok"]):
        raise NoAnswerError(f"{failed:,} of {counts.total():,} {thing}s failed, and --strict allows none to.")
