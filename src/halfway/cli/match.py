"""`halfway match`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli import table_commands as common
from halfway.cli.opening import checked_outputs
from halfway.errors import InputError
from halfway.support import progress
from halfway.tables.suffixes import LAYER_SUFFIXES, STANDARD_STREAM, TABLE_SUFFIXES

if TYPE_CHECKING:
    from halfway.tables.table import Table

_TOLD = "or `none`. [default: told from the header]"


def match(
    source: options.Map,
    traces: Annotated[
        Path, typer.Argument(metavar="TRACES", help=f"GPX, a layer of lines, or one fix a row: {common.TABLE_HELP}")
    ],
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "the routes as a table (.csv, .tsv, .xlsx, .parquet), as lines (.geojson, .gpkg, .gpx) or a map (.html)",
            "CSV on standard output",
        ),
    ] = None,
    points: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Save each fix with where it was put, or why it was left out: a table or a layer."
        ),
    ] = None,
    observed_speeds: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Save the speeds on each road, as a table for --traffic.")
    ] = None,
    accuracy: Annotated[
        float | None, typer.Option(metavar="METRES", help="The usual error of a fix, up to 200. [default: 10]")
    ] = None,
    place: Annotated[
        str | None,
        typer.Option("--from", metavar="COLS", help="The fixes' columns, as LAT,LON. [default: told from the header]"),
    ] = None,
    ids: Annotated[
        str | None, typer.Option("--id", metavar="COLS", help=f"The columns that tell traces apart, {_TOLD}")
    ] = None,
    time: Annotated[str | None, typer.Option(metavar="COLS", help=f"The times' column, DATE,TIME, {_TOLD}")] = None,
    geometry: Annotated[bool, typer.Option("--geometry", help="Add each route's line to plain tables too.")] = False,
    *,
    given: common.JobOptions,
) -> None:
    """Match GPS traces to the roads.

    For example: halfway match sample data/traces.csv -o routes.csv -o traces.html
    """
    common.do_without_pandas(traces, *outputs or (), *points or (), *observed_speeds or ())
    from halfway.jobs.matching.job import MatchJob
    from halfway.jobs.outputs import Outputs
    from halfway.network.matching.columns import FIX_COLUMNS
    from halfway.network.matching.traces import checked_accuracy
    from halfway.tables.columns.traces import TraceColumns, trace_columns
    from halfway.tables.read.opening import file_behind
    from halfway.tables.read.tracks import with_lines_as_points

    def choose(table: "Table") -> TraceColumns:
        return trace_columns(table, place, ids, time)

    accuracy_m = checked_accuracy(accuracy, "--accuracy")
    inputs: list[str | Path] = [source, *given.shared.files(), file_behind(traces)]
    point_files = checked_outputs(points, TABLE_SUFFIXES + LAYER_SUFFIXES, *inputs)
    speed_files = checked_outputs(observed_speeds, TABLE_SUFFIXES, *inputs)
    route_files = common.table_targets(outputs, (*common.EVERY_SUFFIX, ".gpx"), *inputs, tiles=given.tiles)
    if not outputs and (point_files or speed_files):
        route_files.remove(STANDARD_STREAM)
    targets = [*route_files, *point_files, *speed_files]
    if len({path.resolve() for path in targets}) < len(targets):
        raise InputError("One file is named for two outputs. Give -o, --points and --observed-speeds a file each.")
    with console.watching(given.quiet), ExitStack() as stack:
        table = with_lines_as_points(stack.enter_context(given.reading.open(traces, choose, place, ids, time)))
        columns = choose(table)
        progress.note(columns.in_words(table.names))
        if speed_files and not columns.time:
            raise InputError(
                f"--observed-speeds needs times, and {table.name} seems to have none. Name them with --time."
            )
        files = Outputs(route_files, geometry, given.tiles), Outputs(point_files), speed_files
        job = MatchJob(table, columns, columns.time_format(table), accuracy_m, *files)
        job.points.check_size_beside(table, len(FIX_COLUMNS))
        rows = given.run(job.run, source)
        (progress.note if STANDARD_STREAM in targets else console.say)(rows.fixes_in_words())
        given.reading.conclude(rows.summary, targets)
