"""Files that appear whole or not at all, and where Halfway keeps its own."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

from halfway.errors import FileError, InputError

PathLike = str | os.PathLike[str]
DRAFT_MARK = ".halfway-draft-"


def expanded(path: PathLike) -> Path:
    """Return the path with `~` as the home folder. Unlike `Path.expanduser`, it lets a name like `~draft.csv` be."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def cache_folder() -> Path:
    """Return the folder of the automatic cache, which may not exist yet."""
    chosen = os.environ.get("HALFWAY_CACHE_DIR")
    return expanded(chosen) if chosen else user_cache_path("halfway", appauthor=False)


def checked_output(path: PathLike, suffixes: Collection[str], *, inputs: Collection[PathLike] = ()) -> Path:
    """Refuse, before any work is done, a path that has the wrong suffix, cannot be written, or is an input."""
    target = expanded(path)
    if not target.name.lower().endswith(tuple(suffixes)):
        raise InputError(f"Cannot tell from its name how to write {target}. End it with one of: {', '.join(suffixes)}.")
    with write_errors(target):
        if target.is_dir():
            raise FileError(f"Cannot write {target}: it is a folder. Name a file.")
        if not target.parent.is_dir():
            raise FileError(f"Cannot write {target}: there is no folder {target.parent}. Create it first.")
        if target.exists() and any(source.exists() and target.samefile(source) for source in map(expanded, inputs)):
            raise FileError(f"Will not write over the input {target}. Choose another name for the output.")
        if target.exists() and not os.access(target, os.W_OK):
            raise FileError(f"Will not write over {target}: it is read-only. Choose another name, or allow writing.")
        probe = _draft_of(target)
        probe.touch()
        probe.unlink()
    return target


@contextmanager
def written_whole(path: PathLike, *, durable: bool = True) -> Iterator[Path]:
    """Yield a path to write to, with the same suffix; move it into place only if the block succeeds.

    A file that need not be `durable` is not waited for on its way to the disk, so a power cut can damage it.
    """
    target = expanded(path)
    real = Path(os.path.realpath(target))  # Write through a symbolic link rather than replace it.
    draft = _draft_of(real)
    try:
        with write_errors(target):
            yield draft
            if durable:
                with draft.open("r+b") as written:
                    os.fsync(written.fileno())
            with suppress(OSError):  # A private file stays private.
                shutil.copymode(real, draft)
            draft.replace(real)
    finally:
        with suppress(OSError):
            draft.unlink()


def _draft_of(target: Path) -> Path:
    return target.with_name(f"{DRAFT_MARK}{os.urandom(6).hex()}{''.join(target.suffixes[-2:])[-24:]}")


@contextmanager
def write_errors(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Check that its folder exists, is writable and has room, and that no other program holds the file open."
        ) from error
