"""`halfway validate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli.opening import checked_outputs
from halfway.errors import InputError
from halfway.support import progress
from halfway.support.files import expanded

if TYPE_CHECKING:
    from halfway.cli.subjects import Subject
    from halfway.validation.survey import Survey
    from halfway.validation.verdict import Verdict

_DEFAULT_SAMPLE = 1000
_END_HELP = "An address, a name or lat,lon; in a graph file, a node's number as the file has it."


def validate(
    source: Annotated[
        str,
        typer.Argument(metavar="MAP", help="A map or 'sample'; or a DIMACS graph (.gr) or a CSV of tail,head,weight."),
    ],
    origin: Annotated[str | None, typer.Argument(metavar="FROM", help=_END_HELP)] = None,
    destination: Annotated[str | None, typer.Argument(metavar="TO", help="The same.")] = None,
    sample: Annotated[
        int | None, typer.Option(metavar="N", help=f"How many random pairs to survey. [default: {_DEFAULT_SAMPLE}]")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The same seed draws the same pairs. [default: 0]")
    ] = None,
    directed: Annotated[
        bool | None,
        typer.Option(
            "--directed/--undirected",
            help="Whether one-way streets and turn rules count. [default: not on a map; as a graph file says]",
            show_default=False,
        ),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        options.output("a map (.html), a table (.csv, .xlsx, .parquet) or a trip's paths (.geojson, .gpkg)"),
    ] = None,
    shrunk: Annotated[
        Path | None,
        typer.Option("--shrink", metavar="FILE.csv", help="Save a small edge list that fails in the same way."),
    ] = None,
    coordinates: Annotated[
        Path | None, typer.Option(metavar="FILE.co", help="Where a DIMACS graph's nodes are, for its map.")
    ] = None,
    as_json: options.Json = False,
    *,
    shared: Annotated[options.QueryOptions, options.Without("undirected")],
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Check the paper's algorithm against the exact answer, and show why it fails.

    With FROM and TO it judges that pair. Without them it surveys random pairs, and a map or a shrunk case is then of a
    pair with the worst outcome. The exit code is 0 whatever the verdict.

    For example: halfway validate sample Kiasma Kauppatori -o why.html
    """
    from halfway.cli.subjects import GraphFile, StreetMap, is_map
    from halfway.tables.suffixes import LAYER_SUFFIXES, TABLE_SUFFIXES
    from halfway.validation.survey import check_sample

    if origin is not None and destination is None:
        raise InputError(f"There is a FROM ({origin.strip()}) but no TO. Give both, or neither for a survey.")
    if origin is not None and (sample is not None or seed is not None):
        raise InputError("--sample and --seed draw random pairs. Leave them out, or leave out FROM and TO.")
    draw = _DEFAULT_SAMPLE if sample is None else sample, seed or 0
    check_sample(*draw)
    on_map = is_map(source)
    suffixes = (".html", *(LAYER_SUFFIXES if on_map and origin is not None else ()), *TABLE_SUFFIXES)
    targets = checked_outputs(outputs, suffixes, source, *shared.files(), coordinates, tiles=tiles)
    cases = checked_outputs([shrunk] if shrunk else [], [".csv"], source, *shared.files(), coordinates)
    if {case.resolve() for case in cases} & {target.resolve() for target in targets}:
        raise InputError(f"--shrink and -o both name {shrunk}. Give each its own file.")

    with console.watching(quiet):
        subject: Subject
        if on_map:
            _refuse(["--coordinates"] if coordinates else [], "a DIMACS graph, and this is a map")
            subject = StreetMap(source, directed, shared)
        else:
            _refuse([flag for flag in shared.given_flags() if flag != "--weight"], "a map, and this is a graph file")
            _refuse(
                ["--tiles"] if tiles is not None and not coordinates else [],
                "a map, or a DIMACS graph with --coordinates",
            )
            subject = GraphFile(expanded(source), directed, shared.weight, coordinates)
        if origin is not None and destination is not None:
            verdict = subject.judge(origin.strip(), destination.strip())
            _print(verdict, as_json)
            _save(subject, verdict, targets, cases, tiles)
        else:
            found = subject.survey(*draw)
            _print(found, as_json)
            _save_survey(subject, found, targets, cases, tiles)


def _refuse(flags: list[str], purpose: str) -> None:
    if flags:
        raise InputError(f"{flags[0]} is for {purpose}. Leave it out.")


def _print(result: "Verdict | Survey", as_json: bool) -> None:
    if as_json:
        console.say_json(result.to_dict())
    else:
        console.say(str(result))


def _save(subject: "Subject", verdict: "Verdict", targets: list[Path], cases: list[Path], tiles: str | None) -> None:
    for target in targets:
        with progress.task(f"Writing {target.name}"):
            subject.save(verdict, target, tiles)
        console.wrote(target)
    for case in cases:
        with progress.task("Shrinking the case"):
            small = verdict.shrink()
        small.save_edges(case)
        console.wrote(case)
        progress.note(
            f"It has {small.graph.edge_count} edges, and fails in the same way: "
            f"halfway validate {case} {small.source} {small.target}"
        )


def _save_survey(
    subject: "Subject", found: "Survey", targets: list[Path], cases: list[Path], tiles: str | None
) -> None:
    pages = [target for target in targets if target.suffix.lower() == ".html"]
    for target in targets:
        if target not in pages:
            from halfway.tables.write.frames import write_frame

            write_frame(subject.table(found), target)
            console.wrote(target)
    if pages or cases:
        from halfway.validation.survey import typical_pair

        ends = subject.ends(*typical_pair(found))
        progress.note(f"The example is a pair of the sample: {ends[0]} to {ends[1]}")
        _save(subject, subject.judge(*ends), pages, cases, tiles)
