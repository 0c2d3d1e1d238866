"""The command as a process of its own."""

import os
import subprocess
import sys
from importlib.metadata import version

import pytest
import typer

import halfway
from halfway.cli.app import build_app, main
from tests.drawing import draw

HEAVY = {"folium", "geopandas", "numba", "numpy", "osmium", "osmnx", "pandas", "pyarrow", "requests", "rich", "shapely"}
HEAVY |= {"pydantic"}
NUMBA = () if sys.platform == "linux" else ("numba",)  # Elsewhere, kernels are loaded through it.
TOWN = draw("A---B", {"AB": {"name": "улица Ленина, Töölö"}})
ENDS = ["{},{}".format(*TOWN[letter]) for letter in "AB"]


def run(*arguments, python=(), env=None, stdout=subprocess.PIPE):
    command = [sys.executable, *python, "-m", "halfway", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | (env or {}))


def heavy_imports(*arguments):
    done = run(*arguments, python=["-X", "importtime"])
    assert done.returncode == 0
    return HEAVY & {line.rpartition("|")[2].strip() for line in done.stderr.decode().splitlines()}


@pytest.mark.parametrize("arguments", [["--help"], ["route", "--help"], ["cache"]])
def test_help_waits_for_no_heavy_package(arguments):
    assert heavy_imports(*arguments) == set()


def test_a_route_on_a_cached_map_imports_only_what_it_needs():
    for _ in ("fills the cache", "compiles all that a cached map needs"):
        assert main(["route", "sample", "Bulevardi 7", "Kiasma"]) == 0
    assert heavy_imports("route", "sample", "Bulevardi 7", "Kiasma") - {"rich"} == {"numpy", *NUMBA}


def test_coordinates_from_csv_to_csv_import_only_what_they_need(tmp_path):
    (tmp_path / "in.csv").write_text("from_lat,from_lon,to_lat,to_lon\n60.17,24.95,60.1651,24.9395\n0,0,x,\n")
    halfway.load("sample")
    assert main(["batch", "sample", str(tmp_path / "in.csv"), "-o", str(tmp_path / "compiling.csv")]) == 0
    program = "import sys; from halfway.cli.app import main; main(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program, "batch", "sample", tmp_path / "in.csv", "-o", tmp_path / "out.csv"],
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith("2 rows: 1 ok")
    assert HEAVY.intersection(done.stdout.split()) - {"rich", "pydantic"} == {"numpy", "pyarrow", *NUMBA}


def test_the_list_of_commands_says_what_their_own_help_does():
    listed, whole = (typer.main.get_command(build_app(arguments)).commands for arguments in (["--help"], None))
    assert {name: command.help for name, command in listed.items()} == {
        name: " ".join(command.help.split("\n\n")[0].split()) for name, command in whole.items()
    }


def test_values_that_skip_typer_are_what_typer_would_make_of_them(tmp_path):
    def outcome(process, *arguments):
        try:
            return process(*arguments)
        except Exception as error:
            return type(error), str(error)

    for command in typer.main.get_command(build_app()).commands.values():
        context = typer.Context(command)
        for parameter in command.get_params(context)[:-1]:
            is_list = parameter.multiple or parameter.nargs == -1
            for text in (None, " 7", "", __file__, str(tmp_path), str(tmp_path / "new.csv")):
                value = [text, "b"] if is_list and text is not None else text
                expected = outcome(type(parameter).process_value, parameter, context, value)
                assert outcome(parameter.process_value, context, value) == expected, (command.name, parameter.name)


def test_a_console_that_lacks_a_script_gets_it_in_latin_letters(tmp_path):
    done = run("route", TOWN.write(tmp_path), *ENDS, env={"PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 0
    assert "ulitsa Lenina, Töölö" in done.stdout.decode("cp1252")


def test_files_are_written_though_the_reader_of_the_output_has_gone(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = run("route", TOWN.write(tmp_path), *ENDS, "-q", "-o", tmp_path / "a.gpx", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert "<trkpt" in (tmp_path / "a.gpx").read_text("utf-8")


def test_the_version_is_the_packages(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"halfway {version('halfway')}\n"


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(ZeroDivisionError, 70, "fault in Halfway"), (MemoryError, 2, "not enough memory"), (KeyboardInterrupt, 130, "")],
)
def test_no_accident_exits_as_no_route_does(error, code, message, monkeypatch, capsys):
    def fail(*_arguments, **_keywords):
        raise error

    monkeypatch.setattr("halfway.cli.stores.open_engine", fail)
    assert main(["info", "sample"]) == code
    assert message in capsys.readouterr().err
