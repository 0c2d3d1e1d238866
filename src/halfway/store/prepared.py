"""What a prepared file holds.

The extract and the options are kept for good. The other sections are derived from them, and are used only by the very
code that derived them; any other release derives them again. So old files always open, however the searches change.
"""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from halfway.geocoding.index.address_index import AddressIndex
from halfway.model.extract import Extract, Options
from halfway.routing.routing_data import RoutingData
from halfway.search.hierarchy.checks import check_hierarchy
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.store import format_1
from halfway.store.checks import check_extract, check_options, check_roads
from halfway.store.container import damaged, read_container, release_pages, write_container
from halfway.store.records import Packer, Unpacker
from halfway.version import __version__

_DERIVED = {"roads": RoutingData, "hierarchy": Hierarchy, "addresses": AddressIndex}
_DERIVED_BY = ("model", "support", "profiles", "search", "routing", "geocoding", "store")  # Folders of the package.


@dataclass(frozen=True, eq=False)
class Prepared:
    """The content of a prepared file: an extract, and whatever has been derived from it."""

    source_name: str
    options: Options
    extract: Extract
    roads: RoutingData | None = None
    hierarchy: Hierarchy | None = None
    addresses: AddressIndex | None = None


def write_prepared(path: Path, prepared: Prepared, *, durable: bool = True) -> None:
    packer = Packer()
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
    try:
        derived = contents["derived"] if contents["derived_by"] == code_digest(*_DERIVED_BY) else {}
        prepared = Prepared(
            str(contents["source_name"]),
            unpack(Options, contents["options"]),
            _extract(contents["extract"], unpacker),
            **{name: unpack(_DERIVED[name], packed) for name, packed in derived.items()},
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
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise damaged(path, f"its parts do not fit together ({error})") from error
    return prepared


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
        for file in sorted((package / folder).rglob("*.py"), key=Path.as_posix):
            digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
