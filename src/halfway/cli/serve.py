"""`halfway serve`."""

import gc
import os
import signal
import sys
import threading
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli.opening import open_engine
from halfway.errors import InputError, one_of, whole_number
from halfway.profiles.registry import MODES

if TYPE_CHECKING:
    from halfway.server.http_server import HttpServer

# How long a thread may keep the interpreter from another. A short request needs it back after each kernel.
_SWITCH_INTERVAL_S = 0.0002
_OBJECTS_BETWEEN_COLLECTIONS = 2000  # Other commands end before their garbage matters, and collect more rarely.
_THREAD_PATIENCE_S = 0.2
_MOST_WORKERS = 256


def serve(
    source: options.Map,
    modes: Annotated[
        list[str] | None,
        typer.Option("--mode", metavar="|".join(MODES), help="A mode to serve. May be repeated. [default: drive]"),
    ] = None,
    host: Annotated[
        str, typer.Option("--host", metavar="ADDRESS", help="Where to listen. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option("--port", metavar="N", help="The port; 0 takes any that is free.")] = 5000,
    origins: Annotated[
        list[str] | None,
        typer.Option(
            "--allow-origin",
            metavar="ORIGIN",
            help="Let pages from here, such as http://localhost:8080, call the server; '*' lets all. May be repeated.",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option("--workers", metavar="N", help="Processes that answer. [default: on Linux, one a core up to 4]"),
    ] = None,
    *,
    shared: Annotated[options.MapOptions, options.Without("mode")],
    quiet: options.Quiet = False,
) -> None:
    """Serve OSRM's HTTP API, addresses, isochrones, and a page to click on."""
    from halfway.server.binding import bound_socket
    from halfway.server.origins import checked_origins
    from halfway.server.workers import CAN_FORK, default_worker_count

    wanted: list[str | None] = [one_of("mode", mode, MODES) for given in modes or () for mode in given.split(",")]
    allowed = checked_origins(origins or ())
    if workers is None:
        workers = default_worker_count() if console.owns_process else 1
    if whole_number("--workers", workers, _MOST_WORKERS) > 1 and not CAN_FORK:
        raise InputError("Several workers need Linux. Leave --workers out, or start several servers on other ports.")
    with bound_socket(host, port) as bound:
        from halfway.server.http_server import HttpServer
        from halfway.server.readiness import ready_map

        with console.watching(quiet):
            engines = [open_engine(source, replace(shared, mode=mode)) for mode in dict.fromkeys(wanted or [None])]
            served = ready_map(engines)
        server = HttpServer(served, bound, allowed, workers)
        for number in (signal.SIGINT, signal.SIGTERM) if console.owns_process else ():
            signal.signal(number, lambda _number, _frame: server.stop())
        if not server.is_local:
            console.complain(
                f"Listening on {host}, with no authentication and no encryption: "
                "anyone who can reach this machine can use the server."
            )
        console.say(f"Serving {served.name} ({', '.join(served.modes)}) at {server.url}\nPress Ctrl-C to stop.")
        _run(server)


def _run(server: "HttpServer") -> None:
    if not console.owns_process:
        server.run()
        return
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.collect()
    gc.freeze()  # A full collection would otherwise pause requests, and copy the pages that workers share.
    server.run()
    for thread in threading.enumerate():
        if not thread.daemon and thread is not threading.current_thread():
            thread.join(_THREAD_PATIENCE_S)
            if thread.is_alive():  # Nobody waits for its answer, and a search cannot be interrupted.
                os._exit(0)
