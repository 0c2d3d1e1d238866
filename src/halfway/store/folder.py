"""The cache folder's housekeeping. It may be any folder of the user's, so only files that we named are removed."""

import re
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from halfway.support.files import DRAFT_MARK, cache_folder

ENTRY_SUFFIX = ".halfway"
LABELS_SUFFIX = ".labels"
MOST_BYTES = 10 << 30
_ENTRY_NAME = re.compile(rf"[0-9a-f]{{32}}({re.escape(ENTRY_SUFFIX)}|{re.escape(LABELS_SUFFIX)})")
_ANSWER_NAME = re.compile(r"[0-9a-f]{16,}\.json")
_ABANDONED_AFTER_S = 24 * 3600


class CachedFile(NamedTuple):
    """A file in the cache's folder."""

    used_at: float
    size: int
    path: Path

    @property
    def is_map(self) -> bool:
        return self.is_entry and self.path.suffix == ENTRY_SUFFIX

    @property
    def is_entry(self) -> bool:
        """Whether it is a map or a map's hub labels."""
        return bool(_ENTRY_NAME.fullmatch(self.path.name))

    @property
    def is_draft(self) -> bool:
        return self.path.name.startswith(DRAFT_MARK)


def cached_files() -> list[CachedFile]:
    """Return the maps and labels, the drafts of killed processes, and Nominatim's answers; the latest used first."""
    found = []
    for folder, names in ((cache_folder(), _ENTRY_NAME), (cache_folder() / "nominatim", _ANSWER_NAME)):
        for path in folder.glob("*"):
            if names.fullmatch(path.name) or path.name.startswith(DRAFT_MARK):
                with suppress(OSError):  # Another process may be tidying too.
                    status = path.stat()
                    found.append(CachedFile(status.st_mtime, status.st_size, path))
    return sorted(found, reverse=True)


def make_room(keeping: Path) -> None:
    """Remove abandoned drafts, and the least recently used maps and labels beyond MOST_BYTES."""
    total = 0
    for file in cached_files():
        total += file.size
        is_abandoned = file.is_draft and time.time() - file.used_at > _ABANDONED_AFTER_S
        if is_abandoned or (file.is_entry and total > MOST_BYTES and file.path != keeping):
            with suppress(OSError):
                file.path.unlink()
