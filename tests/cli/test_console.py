import io
import sys
import time

import pytest

from halfway.cli import console
from halfway.support import progress


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal

    def wait_for(self, text):
        for _ in range(3000):
            if text in self.getvalue():
                return
            time.sleep(0.01)
        pytest.fail(f"{text!r} never appeared in {self.getvalue()!r}")


def screen(monkeypatch, *, is_terminal):
    monkeypatch.setattr(console, "_SHOW_AFTER_S", 0)
    monkeypatch.setattr(sys, "stderr", Screen(is_terminal))
    monkeypatch.setenv("TERM", "xterm")
    return sys.stderr


def test_map_text_cannot_steer_the_terminal(capsys):
    console.say("Mill\x1b]0;title\x07\x9b2J\rRoad")
    assert capsys.readouterr().out == "Mill\ufffd]0;title\ufffd\ufffd2J\ufffdRoad\n"


def test_notes_do_not_stray_into_the_results_when_standard_error_is_closed(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", None)
    console.complain("A note.")
    console.say("A result.")
    assert capsys.readouterr().out == "A result.\n"


def test_a_terminal_gets_a_bar_whose_title_is_no_markup(monkeypatch):
    shown = screen(monkeypatch, is_terminal=True)
    with console.watching(quiet=False), progress.task("Reading [red]a.osm", 4) as advance:
        advance(1)
        shown.wait_for("25%")
    assert "Reading [red]a.osm" in shown.getvalue()


def test_a_log_gets_one_plain_line_for_a_long_task(monkeypatch):
    shown = screen(monkeypatch, is_terminal=False)
    with console.watching(quiet=False), progress.task("Reading a.osm", 4):
        shown.wait_for("Reading")
        progress.note("Done.")
    assert shown.getvalue() == "Reading a.osm...\nDone.\n"


def test_compiling_is_announced_once(capsys, monkeypatch):
    import numba

    from halfway.support.compiler import announcer

    monkeypatch.setattr(announcer, "has_spoken", False)
    with console.watching(quiet=False):
        assert numba.njit(lambda: 1)() + numba.njit(lambda: 2)() == 3
        first = capsys.readouterr().err
        numba.njit(lambda: 3)()
    assert "Compiling" in first
    assert capsys.readouterr().err == ""
