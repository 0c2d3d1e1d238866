"""The program: which commands there are, and how errors become messages and exit codes."""

import gc
import os
import re
import signal
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from halfway.cli import console
from halfway.cli.plain_values import PlainValues
from halfway.errors import HalfwayError, NoAnswerError
from halfway.version import __version__

# In the order of the help: each command, the module of this folder that has a function of its name, and the first
# paragraph of its docstring, which is here so that `--help` need import none of them.
_COMMANDS = {
    "route": ("route", "Find the best route between two places."),
    "geocode": ("geocode", "Find an address or a name in the map, or those of a whole table."),
    "batch": ("tables", "Add distances and times to a table of trips."),
    "matrix": ("tables", "Find the distance and time from every origin to every destination."),
    "nearest": ("planning", "Find the quickest facilities to reach from each origin."),
    "access": ("planning", "Count the jobs, schools or people within some times of each origin."),
    "tour": ("planning", "Put a table of stops in their best order."),
    "isochrones": ("isochrones", "Outline what can be reached from a place within some times."),
    "match": ("match", "Match GPS traces to the roads."),
    "serve": ("serve", "Serve OSRM's HTTP API, addresses, isochrones, and a page to click on."),
    "validate": ("validate", "Check the paper's algorithm against the exact answer, and show why it fails."),
    "prepare": ("stores", "Build a map's indexes now, so that later jobs start at once."),
    "info": ("stores", "Show what was loaded from a map, what was left out, and why."),
    "download": (
        "download",
        "Download a map: a whole region, or the streets and addresses of a place or a box. Prints the file's name.",
    ),
    "cache": ("stores", "Show or clear the automatic cache. HALFWAY_CACHE_DIR moves it."),
}
_NO_ANSWER, _UNUSABLE, _OUR_FAULT = 1, 2, 70
_NEGATIVE_NUMBER = re.compile(r"-\.?\d")
_FILE_NAME = re.compile(r"\w\.[a-z]{2,}$")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


class _Group(PlainValues, TyperGroup):
    """The program's own options, and its list of commands."""


class _Command(PlainValues, TyperCommand):
    """Explains the commonest slips: an address that the shell has split into words, and an output with no -o."""

    allow_extra_args = True

    def get_short_help_str(self, limit: int = 45) -> str:
        return super().get_short_help_str(sys.maxsize)  # A sentence is wrapped rather than cut.

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if left_over := super().parse_args(ctx, args):
            words = " ".join(word.strip() for word in left_over)
            ctx.fail(f"Too many arguments: {words}. {self._advice(words)}".strip())
        return []

    def _advice(self, words: str) -> str:
        if _FILE_NAME.search(words) and any("-o" in param.opts for param in self.params):
            return "Put -o before each file to write, and quotes round a path that has spaces."
        if any(param.param_type_name == "argument" for param in self.params):
            return 'Put quotes round a place or a path that has spaces, as in "Bulevardi 7" or "60.17, 24.94".'
        return ""


def build_app(arguments: Sequence[str] | None = None) -> typer.Typer:
    """Return the program. Declaring options takes time, so given `arguments`, only a command among them has any."""
    app = typer.Typer(
        cls=_Group,
        # Plain help needs no import of rich, and so appears at once.
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        add_completion=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_halfway)
    for name in arguments[:1] if arguments and arguments[0] in _COMMANDS else _COMMANDS:
        module, summary = _COMMANDS[name]
        if arguments is None or name in arguments:
            from halfway.cli.options import with_groups_expanded

            app.command(cls=_Command)(with_groups_expanded(getattr(import_module(f"halfway.cli.{module}"), name)))
        else:
            app.command(name, cls=_Command, help=summary)(lambda: None)
    return app


def _show_version(asked: bool) -> None:
    if asked:
        console.say(f"halfway {__version__}")
        raise typer.Exit


def _halfway(
    _version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Route on OpenStreetMap roads, with no server and no network.

    Try: halfway route sample "Bulevardi 7" "Unioninkatu 36" -o route.html
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code. Without `arguments`, the process is the command's own."""
    if arguments is not None:
        return _run(arguments)
    console.owns_process = True
    # Imports make most objects, and those live to the end. Collecting among them is a tenth of a short command.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # No command needs the threads that numpy would start.
    code = _run(sys.argv[1:])
    gc.freeze()
    return code


def _run(arguments: Sequence[str]) -> int:
    console.fall_back_to_ascii()
    # A polite kill unwinds as Ctrl-C does, so that no draft is left behind.
    previous = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        app = build_app(arguments)
        app(_with_negative_numbers_escaped(arguments), prog_name="halfway", windows_expand_args=False)
    except SystemExit as stop:
        return int(stop.code or 0)
    except HalfwayError as error:
        console.complain(str(error))
        return _NO_ANSWER if isinstance(error, NoAnswerError) else _UNUSABLE
    except MemoryError:
        console.complain("There is not enough memory for this job. Use a smaller map, or close other programs.")
        return _UNUSABLE
    except OSError as error:
        console.complain(f"{error}. Check the path, its permissions, and that the disk has room.")
        return _UNUSABLE
    except Exception:  # Python would exit with 1, which a script would take for "no route".
        console.complain(f"{traceback.format_exc()}This is a fault in Halfway {__version__}. Please report it.")
        return _OUR_FAULT
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def _with_negative_numbers_escaped(arguments: Sequence[str]) -> list[str]:
    """Prefix a negative number with a space, so that it is not parsed as a flag."""
    return [
        f" {word}" if _NEGATIVE_NUMBER.match(word) and before not in ("-o", "--output") else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]
