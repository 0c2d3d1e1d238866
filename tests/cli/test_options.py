from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from halfway.cli.options import QueryOptions, Without, with_groups_expanded


@dataclass(frozen=True)
class MoreOptions(QueryOptions):
    heights: Annotated[list[Path] | None, typer.Option("--heights")] = None


def parsed(annotation, *arguments):
    app, seen = typer.Typer(), []

    def command(source: str, *, shared: annotation):
        seen.append(shared)

    app.command()(with_groups_expanded(command))
    app(["map", *arguments], standalone_mode=False)
    return seen[0], [flag for param in typer.main.get_command(app).params for flag in param.opts]


def test_a_new_field_is_a_new_flag_and_its_files_count_as_inputs():
    shared, _ = parsed(MoreOptions, "--heights", "a.tif", "--heights", "b.tif", "--max-snap", "0")
    assert shared.given() == {"max_snap_m": 0, "heights": [Path("a.tif"), Path("b.tif")]}
    assert shared.given_flags() == ["--max-snap", "--heights"]
    assert shared.files() == [Path("a.tif"), Path("b.tif")]


def test_a_command_can_leave_out_one_field():
    shared, flags = parsed(Annotated[QueryOptions, Without("undirected")])
    assert (shared.given(), "--undirected" in flags, "--mode" in flags) == ({}, False, True)
