import pytest

from halfway.cli import geocode, isochrones, planning, tables
from halfway.cli.app import main
from tests.browsing import browser, visit, window  # noqa: F401


@pytest.fixture
def run(helsinki, tmp_path, monkeypatch):
    """Run a command on the sample, in a folder of its own, on a table given as text or bytes. Return the exit code."""
    monkeypatch.chdir(tmp_path)
    for module in (geocode, isochrones, planning, tables):
        monkeypatch.setattr(module, "open_engine", lambda *_options: helsinki._engine)

    def run(command, table, *options):
        if isinstance(table, str | bytes):
            (tmp_path / "in.csv").write_bytes(table.encode() if isinstance(table, str) else table)
            table = "in.csv"
        return main(
            [command, "sample", *["--table"] * (command in ("geocode", "isochrones")), str(table), *map(str, options)]
        )

    return run
