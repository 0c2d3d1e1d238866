import pytest

from halfway.cli import geocode, tables
from halfway.cli.app import main


@pytest.fixture
def run(helsinki, tmp_path, monkeypatch):
    """Run a command on the sample, in a folder of its own, on a table given as text or bytes. Return the exit code."""
    monkeypatch.chdir(tmp_path)
    for module in (geocode, tables):
        monkeypatch.setattr(module, "open_engine", lambda *_options: helsinki._engine)

    def run(command, table, *options):
        if isinstance(table, str | bytes):
            (tmp_path / "in.csv").write_bytes(table.encode() if isinstance(table, str) else table)
            table = "in.csv"
        return main([command, "sample", *["--table"] * (command == "geocode"), str(table), *map(str, options)])

    return run
