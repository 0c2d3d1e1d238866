"""The command's frame: which commands there are, and how errors become messages and exit codes."""

import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from halfway import __version__
from halfway.cli import console, route, stores
from halfway.errors import HalfwayError, NoAnswerError

_NO_ANSWER, _UNUSABLE = 1, 2
_NEGATIVE_NUMBER = re.compile(r"-\.?\d")

app = typer.Typer(
    # Plain help needs no import of rich, and so appears at once.
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    add_completion=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (route.route, route.geocode, stores.prepare, stores.info, stores.cache):
    app.command()(command)
for _module, _names in (
    ("tables", "batch matrix"),
    ("isochrones", "isochrones"),
    ("validate", "validate"),
    ("download", "download"),
):
    if os.path.exists(os.path.join(os.path.dirname(__file__), _module + ".py")):
        for _name in _names.split():
            app.command()(getattr(__import__("halfway.cli." + _module, fromlist=["x"]), _name))


def _show_version(asked: bool) -> None:
    if asked:
        console.say(f"halfway {__version__}")
        raise typer.Exit


@app.callback()
def _halfway(
    _version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Route on OpenStreetMap roads, with no server and no network.

    Try: halfway route sample "Bulevardi 7" "Unioninkatu 36" -o route.html
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A console need not know every script.
    # A polite kill unwinds as Ctrl-C does, so that no draft is left behind.
    previous = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    # With a space in front, a southern latitude is no option.
    words = [
        f" {word}" if _NEGATIVE_NUMBER.match(word) else word
        for word in (sys.argv[1:] if arguments is None else arguments)
    ]
    try:
        app(words, prog_name="halfway", windows_expand_args=False)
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
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
