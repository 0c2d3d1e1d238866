"""`halfway batch` and `halfway matrix`."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from halfway.cli import console, options
from halfway.cli import table_commands as common
from halfway.cli.opening import open_engine
from halfway.errors import InputError, one_of
from halfway.support import progress
from halfway.tables.suffixes import STANDARD_STREAM, TABLE_SUFFIXES


def batch(
    source: options.Map,
    trips: Annotated[Path, typer.Argument(metavar="TABLE", help=f"One trip a row: {common.TABLE_HELP}")],
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "the table (.csv, .tsv, .xlsx, .parquet), the table with its routes (.geojson, .gpkg) or a map (.html)",
            "CSV on standard output",
        ),
    ] = None,
    origin: common.From = None,
    destination: common.To = None,
    places: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="The trips' ends are ids, and this table says where each id is."),
    ] = None,
    place_id: Annotated[
        str | None,
        typer.Option("--id", metavar="COL", help="The column of --places that has the ids. [default: told from them]"),
    ] = None,
    amount: Annotated[
        str | None,
        typer.Option(metavar="COL", help="What each row counts for on the map of flows and in --compare. [default: 1]"),
    ] = None,
    max_uncertainty: common.MaxUncertainty = None,
    geometry: Annotated[bool, typer.Option("--geometry", help="Add each route's line to plain tables too.")] = False,
    scheduler: common.Scheduler = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Route on the plain map too, and add and map what the scenario changes.")
    ] = False,
    *,
    reading: common.TableOptions,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Add distances and times to a table of trips.

    For example: halfway batch sample data/trips.csv -o routed.csv
    """
    common.do_without_pandas(trips, places, *outputs or ())
    from halfway.jobs.comparison import COMPARISON_COLUMNS
    from halfway.jobs.outputs import Outputs
    from halfway.jobs.trip_ends import trip_ends
    from halfway.jobs.trips import Amounts, TripsJob
    from halfway.network.results.trips import ANSWER_COLUMN_COUNT
    from halfway.network.scenarios.deriving import plain_map_of
    from halfway.tables.amounts import read_amounts
    from halfway.tables.columns.naming import column_called

    common.check_max_uncertainty(max_uncertainty)
    if place_id is not None and places is None:
        raise InputError("--id names a column of the table of places. Give that table with --places, or leave it out.")
    if trips == places == STANDARD_STREAM:
        raise InputError("The trips and the places cannot both come from standard input. Give one as a file.")
    targets = common.table_targets(outputs, common.EVERY_SUFFIX, source, *shared.files(), trips, places, tiles=tiles)
    files, choices = Outputs(targets, geometry, tiles), (origin, destination)
    with console.watching(quiet), ExitStack() as stack:
        known = None
        if places is not None:
            known = stack.enter_context(replace(reading, sheet=None).open(places, common.place_columns, place_id))
        table = stack.enter_context(
            reading.open(trips, lambda sheet: trip_ends(sheet, choices, known, place_id), *choices, amount)
        )
        ends = trip_ends(table, choices, known, place_id)
        progress.note(f"From: {ends[0].in_words(table.names)}\nTo:   {ends[1].in_words(table.names)}")
        amounts = None
        if amount is not None:
            column = column_called(table, amount, "--amount")
            amounts = Amounts(column, read_amounts(table, column))
            if not (files.pages or compare):
                progress.note("--amount weights the map of flows only. Add -o FILE.html to see it.")
        files.check_size_beside(table, ANSWER_COLUMN_COUNT + compare * len(COMPARISON_COLUMNS))
        with common.dask_client(scheduler) as client:
            engine = open_engine(source, shared)
            base = plain_map_of(engine) if compare else None
            summary = TripsJob(table, ends, files, amounts, max_uncertainty).run(engine, client, base)
        reading.conclude(summary, targets)


def matrix(
    source: options.Map,
    origins: Annotated[Path, typer.Argument(metavar="ORIGINS", help=f"One place a row: {common.TABLE_HELP}")],
    destinations: Annotated[
        Path | None, typer.Argument(metavar="[DESTINATIONS]", help="The same. Without it, the origins.")
    ] = None,
    outputs: Annotated[
        list[Path] | None, options.output("the matrix (.csv, .tsv, .xlsx, .parquet)", "CSV on standard output")
    ] = None,
    origin: common.From = None,
    destination: common.To = None,
    ids: common.Ids = None,
    wide: Annotated[
        str | None,
        typer.Option(metavar="duration_s|distance_m", help="Write a grid of this measure, not a row for each trip."),
    ] = None,
    scheduler: common.Scheduler = None,
    *,
    reading: common.TableOptions,
    shared: options.QueryOptions,
    quiet: options.Quiet = False,
) -> None:
    """Find the distance and time from every origin to every destination.

    For example: halfway matrix sample data/places.csv --wide duration_s -o times.csv
    """
    common.do_without_pandas(origins, destinations, *outputs or ())
    from halfway.jobs.matrix import MEASURES, MatrixJob
    from halfway.jobs.outputs import Outputs

    measure = None if wide is None else one_of("measure for --wide", wide, MEASURES)
    targets = common.table_targets(outputs, TABLE_SUFFIXES, source, *shared.files(), origins, destinations)
    with console.watching(quiet), ExitStack() as stack:
        starts, ends = reading.read_both(stack, (origins, destinations or origins), (origin, destination), ids)
        job = MatrixJob(starts, ends, Outputs(targets), measure)
        job.check()
        with common.dask_client(scheduler) as client:
            summary = job.run(open_engine(source, shared), client)
        reading.conclude(summary, targets)
