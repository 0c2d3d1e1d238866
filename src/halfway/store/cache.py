"""The automatic cache: prepared files named after their source's content, the options and the code that read it.

No failure in here may fail a job. Entries are written whole, so processes need no lock: the last one to finish wins.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from halfway.errors import FileError
from halfway.model.extract import Options
from halfway.model.scenario import Scenario
from halfway.store.folder import ENTRY_SUFFIX, make_room
from halfway.store.prepared import Prepared, code_digest, read_prepared, write_prepared
from halfway.support import progress
from halfway.support.files import cache_folder


def entry_for(files: Iterable[Path], mode: str, options: Options, other_inputs: str = "") -> Path:
    """Return the entry of a source. `other_inputs` holds the digests of its clip and its heights."""
    digest = hashlib.sha256(json.dumps([code_digest(), mode, asdict(options), other_inputs], sort_keys=True).encode())
    for path in files:
        with path.open("rb") as file:
            # The suffix picks the loader, so the same bytes under another one are another map.
            digest.update(path.suffix.lower().encode("utf-8", "replace") + hashlib.file_digest(file, "sha256").digest())
    return cache_folder() / f"{digest.hexdigest()[:32]}{ENTRY_SUFFIX}"


def entry_for_scenario(base_entry: Path, scenario: Scenario) -> Path:
    """Return the entry of a scenario on the map that has this entry."""
    return base_entry.with_stem(hashlib.sha256(f"{base_entry.stem} {scenario.digest()}".encode()).hexdigest()[:32])


def fetch(entry: Path) -> Prepared | None:
    """Return what an entry holds, or None if it is missing or damaged."""
    try:
        if not entry.is_file():
            return None
        prepared = read_prepared(entry)
    except (FileError, OSError):
        progress.note("The cached copy of this map cannot be used, so it is made again.")
        return None
    with suppress(OSError):
        entry.touch()  # The least recently used go first.
    return prepared


def keep(entry: Path, prepared: Prepared) -> bool:
    """Write an entry, and return whether that worked."""
    try:
        entry.parent.mkdir(parents=True, exist_ok=True)
        write_prepared(entry, prepared, durable=False)
        make_room(keeping=entry)
    except (FileError, OSError):
        progress.note(f"Cannot write to the cache in {entry.parent}. Set HALFWAY_CACHE_DIR to a writable folder.")
        return False
    return True
