import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from halfway import FileError, InputError
from halfway.support.files import checked_output, written_whole

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has other rules for links and permissions.")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    return path


def test_an_interrupted_write_keeps_the_old_file_and_leaves_no_draft(old):
    def interrupted():
        with written_whole(old) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (list(old.parent.iterdir()), old.read_text()) == ([old], "old")


@pytest.mark.parametrize("name", ["a.csv.gz", "~draft.csv", "Töölö 1.5.csv", "x" * 200 + ".csv"])
def test_any_name_can_be_written_and_its_draft_has_the_suffix(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with written_whole(checked_output(name, [".csv", ".csv.gz"])) as draft:
        assert draft.suffix == (tmp_path / name).suffix
        draft.write_text("new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "new")]


@posix_only
def test_a_link_stays_a_link_and_a_private_file_stays_private(old):
    link = old.with_name("link.csv")
    link.symlink_to(old)
    old.chmod(0o600)
    with written_whole(link) as draft:
        draft.write_text("new")
    assert (link.is_symlink(), old.read_text(), stat.S_IMODE(old.stat().st_mode)) == (True, "new", 0o600)


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("out.txt", InputError, "End it with one of: .csv"),
        ("nowhere/out.csv", FileError, "there is no folder"),
        ("folder.csv", FileError, "it is a folder"),
        ("folder.csv/../out.csv", FileError, "over the input"),
    ],
)
def test_a_bad_output_is_refused(old, name, error, message):
    old.with_name("folder.csv").mkdir()
    with pytest.raises(error, match=message):
        checked_output(old.parent / name, [".csv"], inputs=[old])


def test_a_read_only_file_is_refused(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # Root may write to anything.
    with pytest.raises(FileError, match="read-only"):
        checked_output(old, [".csv"])


def test_a_later_job_removes_the_draft_of_a_killed_one_but_not_of_a_running_one(old):
    program = f"""
from halfway.support.files import written_whole
with written_whole({str(old)!r}) as draft:
    draft.write_text("half")
    print(draft, flush=True)
    input()"""
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as job:
        theirs = Path(job.stdout.readline().decode().strip())
        with written_whole(old) as draft:
            draft.write_text("new")
        assert theirs.exists()
        job.kill()
    with written_whole(old) as draft:
        draft.write_text("newer")
    assert list(old.parent.iterdir()) == [old]
