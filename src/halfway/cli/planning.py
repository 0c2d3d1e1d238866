"""`halfway nearest`, `halfway access` and `halfway tour`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from halfway.cli import console, options
from halfway.cli import table_commands as common
from halfway.cli.opening import open_engine
from halfway.support import progress
from halfway.tables.suffixes import STANDARD_STREAM

_Origins = Annotated[Path, typer.Argument(metavar="ORIGINS", help=f"One place or polygon a row: {common.TABLE_HELP}")]
_Outputs = Annotated[
    list[Path] | None,
    options.output(
        "the table (.csv, .tsv, .xlsx, .parquet), it with the origins' shapes (.geojson, .gpkg) or a map (.html)",
        "CSV on standard output",
    ),
]


def nearest(
    source: options.Map,
    origins: _Origins,
    facilities: Annotated[Path, typer.Argument(metavar="FACILITIES", help="The same.")],
    k: Annotated[int, typer.Option("-k", metavar="N", help="How many facilities to give for each origin.")] = 1,
    within: Annotated[
        float | None, typer.Option(metavar="MINUTES", help="Leave out facilities that take longer than this.")
    ] = None,
    inbound: Annotated[bool, typer.Option("--inbound", help="Time the way from the facility to the origin.")] = False,
    outputs: _Outputs = None,
    origin: common.From = None,
    destination: common.To = None,
    ids: common.Ids = None,
    *,
    given: common.JobOptions,
) -> None:
    """Find the quickest facilities to reach from each origin.

    For example: halfway nearest sample data/homes.csv data/places.csv -k 2 -o nearest.csv -o nearest.html
    """
    common.do_without_pandas(origins, facilities, *outputs or ())
    from halfway.jobs.outputs import Outputs
    from halfway.jobs.planning import NearestJob
    from halfway.network.results.nearest import COLUMN_COUNT, NearestQuery

    query = NearestQuery.checked(k, within, inbound)
    targets = given.targets(outputs, source, origins, facilities)
    files = Outputs(targets, tiles=given.tiles)
    with console.watching(given.quiet), ExitStack() as stack:
        starts, ends = given.reading.read_both(stack, (origins, facilities), (origin, destination), ids)
        files.check_size(len(starts.ids) * k, COLUMN_COUNT)
        summary = given.run(NearestJob(starts, ends, query, files).run, source)
        given.reading.conclude(summary, files.paths)


def access(
    source: options.Map,
    origins: _Origins,
    opportunities: Annotated[Path, typer.Argument(metavar="OPPORTUNITIES", help="The same. It may be the same file.")],
    minutes: Annotated[str, typer.Option(metavar="N,N,...", help="The travel times.")] = "15,30",
    amount: Annotated[
        str | None, typer.Option(metavar="COL", help="What each opportunity counts for, such as its jobs. [default: 1]")
    ] = None,
    outputs: _Outputs = None,
    origin: common.From = None,
    destination: common.To = None,
    ids: common.Ids = None,
    *,
    given: common.JobOptions,
) -> None:
    """Count the jobs, schools or people within some times of each origin.

    For example: halfway access sample data/places.csv data/homes.csv --minutes 2,4 --amount people -o access.html
    """
    common.do_without_pandas(origins, opportunities, *outputs or ())
    from halfway.jobs.outputs import Outputs
    from halfway.jobs.planning import AccessJob
    from halfway.network.results.minutes import minutes_in
    from halfway.tables.columns.naming import column_called

    limits = minutes_in(minutes)
    targets = given.targets(outputs, source, origins, opportunities)
    files = Outputs(targets, tiles=given.tiles)
    with console.watching(given.quiet), ExitStack() as stack:
        starts, ends = given.reading.read_both(stack, (origins, opportunities), (origin, destination), ids, amount)
        name = "" if amount is None else ends.table.names[column_called(ends.table, amount, "--amount")].strip()
        job = AccessJob(starts, ends, limits, ends.amounts(amount), name, files)
        files.check_size(len(starts.ids), len(starts.table.names) + len(limits) + 2)
        summary = given.run(job.run, source)
        given.reading.conclude(summary, files.paths)


def tour(
    source: options.Map,
    stops: Annotated[Path, typer.Argument(metavar="STOPS", help=f"One stop a row: {common.TABLE_HELP}")],
    start: Annotated[
        str | None, typer.Option(metavar="PLACE", help="Where to begin. [default: the first stop]")
    ] = None,
    end: Annotated[str | None, typer.Option(metavar="PLACE", help="Where to finish. [default: the start]")] = None,
    no_return: Annotated[bool, typer.Option("--no-return", help="Finish at whichever stop suits best.")] = False,
    outputs: Annotated[
        list[Path] | None,
        options.output(
            "the stops in order (.csv, .tsv, .xlsx, .parquet, .geojson, .gpkg), the track (.gpx) or a map (.html)",
            "CSV on standard output",
        ),
    ] = None,
    columns: common.PlaceColumns = None,
    place_id: common.Id = None,
    *,
    reading: common.TableOptions,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Put a table of stops in their best order.

    For example: halfway tour sample data/places.csv --start "Bulevardi 7" -o tour.csv -o tour.html
    """
    from halfway.jobs.outputs import Outputs
    from halfway.jobs.tour import TourJob
    from halfway.network.results.tour import check_stop_count
    from halfway.support.geo import in_words_m, in_words_s

    targets = common.table_targets(outputs, (*common.EVERY_SUFFIX, ".gpx"), source, *shared.files(), stops, tiles=tiles)
    tracks = [target for target in targets if target.suffix.lower() == ".gpx"]
    files = Outputs([target for target in targets if target not in tracks], tiles=tiles)
    with console.watching(quiet), ExitStack() as stack:
        table = reading.read_places(stack, stops, columns, place_id)
        check_stop_count(len(table.ids))
        ends = start and start.strip(), end and end.strip()
        route, summary = TourJob(table, *ends, not no_return, files, tracks).run(open_engine(source, shared))
        totals = f"Distance {in_words_m(route.distance_m)}\nTime     {in_words_s(route.duration_s)}"
        say = progress.note if STANDARD_STREAM in targets else console.say
        say("\n".join([totals, *(f"Note     {note}" for note in route.notes)]))
        reading.conclude(summary, targets)
