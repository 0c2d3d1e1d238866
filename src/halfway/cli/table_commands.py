"""What the commands that work from table to table share: their options, outputs and summary."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from halfway.cli import console
from halfway.cli.opening import checked_outputs, open_engine
from halfway.cli.options import QueryOptions, Quiet, Tiles
from halfway.errors import InputError, NoAnswerError
from halfway.support import progress
from halfway.tables.suffixes import LAYER_SUFFIXES, STANDARD_STREAM, TABLE_SUFFIXES

if TYPE_CHECKING:
    from distributed import Client

    from halfway.jobs.places import PlaceTable
    from halfway.jobs.summary import JobSummary
    from halfway.network.engine import Engine
    from halfway.tables.table import Table

_Result = TypeVar("_Result")
EVERY_SUFFIX = (*TABLE_SUFFIXES, *LAYER_SUFFIXES, ".html")
TABLE_HELP = "CSV, TSV, xlsx, Parquet, JSON lines, GeoJSON, GeoPackage or a shapefile; or - for standard input."
COLUMNS_HELP = "by name or number: ADDRESS, STREET,NUMBER,TOWN or LAT,LON. [default: told from the header]"
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".jsonl")

From = Annotated[str | None, typer.Option("--from", metavar="COLS", help=f"The origins' columns, {COLUMNS_HELP}")]
To = Annotated[str | None, typer.Option("--to", metavar="COLS", help=f"The destinations' columns, {COLUMNS_HELP}")]
PlaceColumns = Annotated[
    str | None, typer.Option("--from", metavar="COLS", help=f"The places' columns, {COLUMNS_HELP}")
]
Id = Annotated[str | None, typer.Option("--id", metavar="COL", help="The column that names the places.")]
Ids = Annotated[
    list[str] | None,
    typer.Option("--id", metavar="COL", help="The column that names the places. Give it twice if the tables differ."),
]
Scheduler = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler, over the network."),
]
MaxUncertainty = Annotated[
    float | None,
    typer.Option(
        "--max-uncertainty", metavar="METRES", help="Fail a row as `uncertain` if a place is known less well than this."
    ),
]


@dataclass(frozen=True)
class TableOptions:
    """The options of every command that reads a table."""

    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if any row has no answer.")] = False
    encoding: Annotated[
        str | None, typer.Option("--encoding", metavar="NAME", help="A text file's code page, if it is told wrongly.")
    ] = None
    sheet: Annotated[
        str | None, typer.Option("--sheet", metavar="NAME", help="Which sheet or layer of the file to read.")
    ] = None
    crs: Annotated[
        str | None, typer.Option("--crs", metavar="EPSG:N", help="The CRS of x and y columns. [default: degrees]")
    ] = None

    def open(
        self, path: Path, choose: "Callable[[Table], object]", *choices: str | None
    ) -> AbstractContextManager["Table"]:
        """Open a table, at the sheet in which `choose` finds its columns. `choices` are options that name columns."""
        from halfway.tables.columns.choice import succeeds
        from halfway.tables.columns.naming import names_in
        from halfway.tables.read.opening import ReadOptions, open_table

        options = ReadOptions(self.encoding, self.sheet, self.crs)
        return open_table(path, options, wanted=names_in(*choices), fits=succeeds(choose))

    def read_places(self, stack: ExitStack, path: Path, choice: str | None, id_choice: str | None) -> "PlaceTable":
        """Read a whole table of places, which stays open with the stack."""
        from halfway.jobs.places import PlaceTable

        table = stack.enter_context(self.open(path, partial(place_columns, choice=choice), choice, id_choice))
        return PlaceTable.read(table, "", choice, id_choice)

    def read_both(
        self,
        stack: ExitStack,
        paths: tuple[Path, Path],
        choices: tuple[str | None, str | None],
        ids: list[str] | None,
        amount: str | None = None,
    ) -> tuple["PlaceTable", "PlaceTable"]:
        """Read the origins and the destinations, which may be one table. `choices` are --from and --to."""
        from halfway.jobs.places import PlaceTable

        if ids and len(ids) > 2:
            raise InputError(f"--id is given {len(ids)} times. Give it once, or once for each of the two tables.")
        (origins, destinations), (origin, destination) = paths, choices
        origin_id, destination_id = (ids[0], ids[-1]) if ids else (None, None)
        wanted = origin, destination, origin_id, destination_id, amount
        tables = {
            path: stack.enter_context(self.open(path, partial(place_columns, choice=choice), *wanted))
            for path, choice in ({destinations: destination} | {origins: origin}).items()
        }
        starts = PlaceTable.read(tables[origins], "origin", origin, origin_id)
        if len(tables) == 1 and not destination and destination_id == origin_id:
            return starts, starts
        choice = destination or (origin if len(tables) == 1 else None)
        return starts, PlaceTable.read(tables[destinations], "destination", choice, destination_id)

    def conclude(self, summary: "JobSummary", targets: Sequence[Path]) -> None:
        """Print the summary and the files written, and fail a strict job that has failed rows."""
        (progress.note if STANDARD_STREAM in targets else console.say)(
            "\n".join([summary.in_words(), *summary.conclusions])
        )
        if rough := summary.rough_in_words():
            progress.note(rough)
        if summary.left_out:
            console.complain(summary.left_out)
        for target in targets:
            if target != STANDARD_STREAM:
                console.wrote(target)
        total = summary.counts.total()
        if self.strict and (failed := total - summary.counts["ok"]):
            raise NoAnswerError(f"{failed:,} of {total:,} {summary.thing}s failed, and --strict allows none to.")
        if self.strict and summary.left_out:
            raise NoAnswerError("--strict allows no place to be left out.")


@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """The options of every command that reads a table, can run on Dask and can draw a page."""

    scheduler: Scheduler = None
    reading: TableOptions
    shared: QueryOptions
    tiles: Tiles = None
    quiet: Quiet = False

    def targets(self, outputs: list[Path] | None, source: str, *tables: Path) -> list[Path]:
        """Return the checked outputs of a command that writes tables, layers and pages."""
        return table_targets(outputs, EVERY_SUFFIX, source, *self.shared.files(), *tables, tiles=self.tiles)

    def run(self, work: "Callable[[Engine, Client | None], _Result]", source: str) -> _Result:
        """Connect to the scheduler if there is one, open the map, and do the work with both."""
        with dask_client(self.scheduler) as client:
            return work(open_engine(source, self.shared), client)


def place_columns(table: "Table", choice: str | None = None) -> object:
    """Return the columns of a table's places, or raise InputError."""
    from halfway.tables.columns.choice import point_columns

    return point_columns(table, choice, "")


def table_targets(
    outputs: list[Path] | None, suffixes: Sequence[str], *inputs: str | Path | None, tiles: str | None = None
) -> list[Path]:
    """Return the checked outputs, with standard output if there are none or if `-` is among them."""
    from halfway.tables.read.opening import file_behind

    files = [path for path in outputs or () if path != STANDARD_STREAM]
    sources = [file_behind(path) if isinstance(path, Path) else path for path in inputs]
    targets = checked_outputs(files, suffixes, *sources, tiles=tiles)
    return targets if files and files == outputs else [*targets, STANDARD_STREAM]


def do_without_pandas(*paths: Path | None) -> None:
    """Keep Arrow from importing pandas, if the tables are all text and the process is the command's own.

    Arrow imports it the first time that it makes an array, only to see whether it was given a pandas object. That takes
    longer than routing 100,000 trips. If the import fails then, Arrow tries again only when it needs pandas.
    """
    are_text = all(path in (None, STANDARD_STREAM) or str(path).lower().endswith(_TEXT_SUFFIXES) for path in paths)
    if not (are_text and console.owns_process) or "pandas" in sys.modules:
        return
    import pyarrow as pa

    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        pa.array([0])
    finally:
        sys.meta_path.remove(finder)


class _NoPandas:
    """An import hook under which pandas seems not to be installed."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError(name)


def check_max_uncertainty(metres: float | None) -> None:
    if metres is not None and not metres >= 0:
        raise InputError(f"--max-uncertainty is {metres:g}. Give a number of metres, 0 or more.")


def dask_client(scheduler: str | None) -> AbstractContextManager["Client | None"]:
    """Return a connection to the scheduler, or None if there is none."""
    if scheduler is None:
        return nullcontext()
    from halfway.network.parallel.cluster import connected

    return connected(scheduler)
