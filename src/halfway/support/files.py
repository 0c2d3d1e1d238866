"""Files that appear whole or not at all, and where Halfway keeps its own."""

import os
import shutil
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path

from platformdirs import user_cache_path

from halfway.errors import FileError, InputError

PathLike = str | os.PathLike[str]
DRAFT_MARK = ".halfway-draft-"
_DRAFT_STEM_LENGTH = len(DRAFT_MARK) + 12
_UNLOCKED_DRAFT_KEPT_S = 24 * 3600
_LARGE_FOLDER_FILES = 1000

_own_locks: set[str] = set()  # On a network drive, a process may be granted a lock that it already holds.
_large_folders_swept: set[Path] = set()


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
        if target.exists() and any(_is_same_file(target, source) for source in inputs):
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

    A file that need not be `durable` is one of the cache's. It is not waited for on its way to the disk, so a power cut
    can damage it, and the cache tidies its own drafts.
    """
    target = expanded(path)
    real = Path(os.path.realpath(target))  # Write through a symbolic link rather than replace it.
    draft = _draft_of(real)
    if durable:
        _remove_abandoned_drafts(real.parent)
    with write_errors(target), _locked(draft) if durable else nullcontext():
        try:
            yield draft
            if durable:
                with draft.open("r+b") as written:
                    os.fsync(written.fileno())
            with suppress(OSError):  # A private file stays private.
                shutil.copymode(real, draft)
            draft.replace(real)
        finally:
            _remove(draft)


def _is_same_file(target: Path, source: PathLike) -> bool:
    try:
        return target.samefile(expanded(source))
    except (OSError, ValueError):
        return False


@contextmanager
def _locked(draft: Path) -> Iterator[None]:
    """Hold a lock file beside a draft. The system lets go of it if the process is killed, which marks the draft."""
    lock = _lock_of(draft)
    _own_locks.add(lock.name)
    with ExitStack() as stack:
        stack.callback(_own_locks.discard, lock.name)
        stack.callback(_remove, lock)
        file = stack.enter_context(lock.open("wb"))  # On Windows, being open is the lock.
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some file systems have no locks.
                fcntl.flock(file, fcntl.LOCK_EX)
        yield


def _remove_abandoned_drafts(folder: Path) -> None:
    """Remove the drafts of killed jobs: those whose lock is free, and old ones that have none."""
    if folder in _large_folders_swept:
        return
    with suppress(OSError):
        names = os.listdir(folder)  # noqa: PTH208
        if len(names) > _LARGE_FOLDER_FILES:  # A loop that writes many files must not list them all each time.
            _large_folders_swept.add(folder)
        drafts = [folder / name for name in names if name.startswith(DRAFT_MARK)]
        for draft in [draft for draft in drafts if _is_abandoned(draft)]:
            _remove(draft)


def _is_abandoned(draft: Path) -> bool:
    lock = _lock_of(draft)
    try:
        if lock.name in _own_locks:
            return False
        if not lock.exists():
            return time.time() - draft.stat().st_mtime > _UNLOCKED_DRAFT_KEPT_S
        if sys.platform == "win32":
            lock.rename(lock)  # Which fails while the file is open.
        else:
            import fcntl

            with lock.open("r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _lock_of(draft: Path) -> Path:
    return draft.with_name(f"{draft.name[:_DRAFT_STEM_LENGTH]}-lock")


def _draft_of(target: Path) -> Path:
    return target.with_name(f"{DRAFT_MARK}{os.urandom(6).hex()}{''.join(target.suffixes[-2:])[-24:]}")


@contextmanager
def write_errors(target: Path) -> Iterator[None]:
    """Turn an OSError into a FileError that names the target."""
    try:
        yield
    except OSError as error:
        raise FileError(
            f"Cannot write {target}: {error.strerror or error}. "
            "Check that its folder exists, is writable and has room, and that no other program holds the file open."
        ) from error
