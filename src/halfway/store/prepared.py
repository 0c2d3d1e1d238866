"""What a prepared file holds.

The extract and the options are kept for good. The other sections are derived from them, and are used only by the very
code that derived them; any other release derives them again. So old files always open, however the searches change.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from halfway.model.extract import Extract, Options
from halfway.routing.routing_data import RoutingData
from halfway.search.hierarchy.checks import check_hierarchy
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.store import format_1
from halfway.store.checks import check_extract, check_options, check_roads
from halfway.store.container import damaged, read_container, release_pages, write_container
from halfway.store.records import Packer, Unpacker
from halfway.version import __version__

if TYPE_CHECKING:
    from halfway.geocoding.index.address_index import AddressIndex

_DERIVED = ("roads", "hierarchy", "addresses")
_DERIVED_BY = ("model", "support", "profiles", "search", "routing", "geocoding", "store")  # Folders of the package.


@dataclass(frozen=True, eq=False)
class StoredAddresses:
    """An address index as its file has it. Unpacking it imports the geocoder, which coordinates do not need."""

    path: Path
    packed: Any
    unpacker: Unpacker

    def unpacked(self) -> "AddressIndex":
        from halfway.geocoding.index.address_index import AddressIndex

        with _refusing_misfits(self.path):
            index: AddressIndex = self.unpacker.unpack(AddressIndex, self.packed)
        return index


@dataclass(frozen=True, eq=False)
class Prepared:
    """The content of a prepared file: an extract, and whatever has been derived from it."""

    source_name: str
    options: Options
    extract: Extract
    roads: RoutingData | None = None
    hierarchy: Hierarchy | None = None
    addresses: "AddressIndex | StoredAddresses | None" = None

    def address_index(self) -> "AddressIndex | None":
        return self.addresses.unpacked() if isinstance(self.addresses, StoredAddresses) else self.addresses


def write_prepared(path: Path, prepared: Prepared, *, durable: bool = True) -> None:
    packer, prepared = Packer(), replace(prepared, addresses=prepared.address_index())
    contents = {
        "written_by": __version__,
        "source_name": prepared.source_name,
        "options": packer.pack(prepared.options),
        "extract": packer.pack(prepared.extract),
        "derived_by": code_digest(*_DERIVED_BY),
        "derived": {name: packer.pack(part) for name in _DERIVED if (part := getattr(prepared, name)) is not None},
    }
    write_container(path, contents, packer.arrays, durable=durable)


def read_prepared(path: Path) -> Prepared:
    contents, arrays = read_container(path)
    unpacker = Unpacker(arrays)
    unpack = unpacker.unpack
    with _refusing_misfits(path):
        derived = contents["derived"] if contents["derived_by"] == code_digest(*_DERIVED_BY) else {}
        prepared = Prepared(
            str(contents["source_name"]),
            unpack(Options, contents["options"]),
            _extract(contents["extract"], unpacker),
            unpack(RoutingData, derived["roads"]) if "roads" in derived else None,
            unpack(Hierarchy, derived["hierarchy"]) if "hierarchy" in derived else None,
            StoredAddresses(path, derived["addresses"], unpacker) if "addresses" in derived else None,
        )
        check_options(prepared.extract.mode, prepared.options.weight)
        check_extract(prepared.extract)
        release_pages(arrays)  # After each check, so that opening never holds the whole file in memory.
        if prepared.roads is not None:
            check_roads(prepared.roads, prepared.extract.streets)
            release_pages(arrays)
        if prepared.hierarchy is not None:
            nodes = -1 if prepared.roads is None else prepared.roads.graph.node_count
            check_hierarchy(prepared.hierarchy, nodes)
            release_pages(arrays)
    return prepared


@contextmanager
def _refusing_misfits(path: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise damaged(path, f"its parts do not fit together ({error})") from error


def _extract(packed: dict[str, Any], unpacker: Unpacker) -> Extract:
    is_format_1 = "tag_sets" not in packed["streets"]
    ready = {"streets": format_1.read_streets(packed["streets"], unpacker)} if is_format_1 else {}
    extract: Extract = unpacker.unpack(Extract, packed | ready)
    return extract


@cache
def code_digest(*folders: str) -> str:
    """Return a digest of the source files in these folders of the package, at any depth; with none, of all."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(__version__.encode())
    for folder in folders or ("",):
        for parent, inner_folders, names in os.walk(package / folder):
            inner_folders[:] = sorted(set(inner_folders) - {"__pycache__"})
            for name in sorted(name for name in names if name.endswith(".py")):
                digest.update(Path(parent, name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
