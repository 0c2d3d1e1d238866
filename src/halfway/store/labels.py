"""Hub labels in the cache. They are mapped rather than read, so processes on one machine share their memory.

A file is named after its hierarchy and the code that built it, so it serves that hierarchy wherever that came from.
No failure in here may fail a job.
"""

import hashlib
from contextlib import suppress
from pathlib import Path

from halfway.errors import FileError
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.labels.labels import Labels, check_labels, label_bytes
from halfway.store.container import read_container, write_container
from halfway.store.folder import LABELS_SUFFIX, make_room
from halfway.store.prepared import code_digest
from halfway.store.records import Packer, Unpacker
from halfway.support import progress
from halfway.support.files import cache_folder


class CachedLabels:
    """The LabelStore of the automatic cache."""

    def size_bytes(self, hierarchy: Hierarchy) -> int:
        try:
            return _file_of(hierarchy).stat().st_size
        except OSError:
            return 0

    def fetch(self, hierarchy: Hierarchy) -> Labels | None:
        file = _file_of(hierarchy)
        try:
            contents, arrays = read_container(file)
            if contents["name"] != file.name:
                raise ValueError("the labels of another hierarchy")
            labels: Labels = Unpacker(arrays).unpack(Labels, contents["labels"])
            check_labels(labels, hierarchy)
        except (FileError, OSError, ValueError, TypeError, LookupError, AttributeError):
            with suppress(OSError):
                file.unlink()
                progress.note("The cached hub labels of this map cannot be used, so they are built again if needed.")
            return None
        with suppress(OSError):
            file.touch()  # The least recently used go first.
        return labels

    def keep(self, hierarchy: Hierarchy, labels: Labels) -> Labels:
        """Write labels, unless another process has just written as many, and return the mapped ones."""
        stored = self.fetch(hierarchy) if self.size_bytes(hierarchy) >= label_bytes(labels) else None
        if stored is not None and stored.rank_count >= labels.rank_count:
            return stored
        file, packer = _file_of(hierarchy), Packer()
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            write_container(file, {"name": file.name, "labels": packer.pack(labels)}, packer.arrays, durable=False)
            make_room(keeping=file)
        except (FileError, OSError):
            progress.note(f"Cannot write to the cache in {file.parent}. Set HALFWAY_CACHE_DIR to a writable folder.")
            return labels
        stored = self.fetch(hierarchy)
        return labels if stored is None or stored.rank_count < labels.rank_count else stored


def _file_of(hierarchy: Hierarchy) -> Path:
    digest = hashlib.sha256(f"{hierarchy.digest} {code_digest('search', 'store')}".encode())
    return cache_folder() / f"{digest.hexdigest()[:32]}{LABELS_SUFFIX}"
