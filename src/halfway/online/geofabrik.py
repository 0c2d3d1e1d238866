"""Whole regions, from Geofabrik's daily extracts."""

import hashlib
import re
from http import HTTPStatus
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from urllib.parse import urljoin

from anyascii import anyascii
from rapidfuzz import fuzz, process

from halfway.errors import InputError, ServiceError
from halfway.online.service import CHUNK_BYTES, RetryableError, Service, plain, quoted
from halfway.support import progress
from halfway.support.files import written_whole

INDEX = "index-v1-nogeom.json"
TIMEOUT_S = 60.0


class Region(NamedTuple):
    """An extract in Geofabrik's index."""

    id: str  # Unique, as in "finland" or "us/georgia".
    name: str
    parent: str
    codes: list[str]  # ISO 3166, as in "FI" or "US-GA".
    url: str


def slug(name: str) -> str:
    """Return a name in lower-case ASCII words joined by hyphens, to compare by or to name a file."""
    return "-".join(re.findall(r"[a-z0-9]+", anyascii(name).lower()))


class Geofabrik:
    """A server that lists its regions in `index-v1-nogeom.json`."""

    def __init__(self, url: str) -> None:
        self._service = Service("Geofabrik", url, "--geofabrik", TIMEOUT_S)

    def find(self, name: str) -> Region:
        """Return the one region with this id, path, name or ISO code, tried in that order."""
        regions = self._regions()
        wanted = slug(name).removesuffix("-osm-pbf").removesuffix("-latest")
        parents = {region.id: region.parent for region in regions}
        # An id comes first: "South Africa (includes Lesotho)" is the name of another region than `south-africa`.
        found = [region for region in regions if wanted in _paths(region, parents)]
        found = found or [region for region in regions if wanted in _spellings(region)]
        found = found or [region for region in regions if wanted in map(slug, region.codes)]
        if len(found) == 1:
            return found[0]
        if found:
            choices = " or ".join(map(_full_id, found))
            raise InputError(f"Geofabrik has several regions called {name!r}. Ask for {choices}.")
        hint = f"Did you mean {' or '.join(near)}? " if (near := _nearest(wanted, regions)) else ""
        raise InputError(
            f"Geofabrik has no region called {name!r}. {hint}"
            "Its regions are continents, countries and their larger parts; for a town, use --place."
        )

    def download(self, region: Region, target: Path) -> None:
        """Save the region's extract, if it matches its checksum."""
        expected = self._checksum(region)
        with written_whole(target) as draft, draft.open("w+b") as file:
            self._service.with_retries(lambda: self._fetch_rest(region, file), bytes_saved=file.tell)
            file.seek(0)
            actual = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
            # The day's new extract may have come out since the checksum was fetched.
            if actual != expected and actual != self._checksum(region):
                raise ServiceError(
                    f"The download of {region.id} does not match its checksum (MD5 {actual}, not {expected}), "
                    "so it was not saved. Try again in a few minutes."
                )

    def _regions(self) -> list[Region]:
        url = self._service.endpoint(INDEX)
        index = self._service.with_retries(lambda: self._service.json(url))
        try:
            listed = [feature["properties"] for feature in index["features"]]
            return [_region(properties, url) for properties in listed if "pbf" in properties.get("urls", ())]
        except (AttributeError, KeyError, TypeError, ValueError):
            raise self._service.refusal(f"did not send a list of regions{quoted(str(index))}") from None

    def _checksum(self, region: Region) -> str:
        def fetch() -> str:
            text = self._service.text(f"{region.url}.md5")
            if not (found := re.match(r"\s*([0-9a-f]{32})\b", text.lower())):
                raise RetryableError(f"sent no checksum{quoted(text)}")
            return found[1]

        return self._service.with_retries(fetch)

    def _fetch_rest(self, region: Region, file: BinaryIO) -> None:
        """Fetch what `file` still lacks, so that a cut connection does not waste a gigabyte."""
        headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={file.tell()}-"} if file.tell() else {})
        with self._service.open(region.url, headers=headers) as reply:
            if reply.status_code != HTTPStatus.PARTIAL_CONTENT:
                file.seek(0)
                file.truncate()
            length = reply.headers.get("Content-Length", "")
            with progress.task(
                f"Downloading {region.id}", file.tell() + int(length) if length.isdecimal() else None
            ) as advance:
                advance(file.tell())
                for chunk in reply.iter_content(CHUNK_BYTES):
                    advance(file.write(chunk))
        if not file.tell():
            raise RetryableError("sent an empty reply")


def _region(properties: dict[str, Any], index_url: str) -> Region:
    return Region(
        id=plain(properties["id"]),
        name=plain(re.sub(r"<[^>]*>", " ", properties.get("name", properties["id"]))),  # Some hold a <br />.
        parent=plain(properties.get("parent", "")),
        codes=[plain(code) for key in ("iso3166-1:alpha2", "iso3166-2") for code in properties.get(key, ())],
        url=urljoin(index_url, properties["urls"]["pbf"]),
    )


def _full_id(region: Region) -> str:
    return f"{region.parent}/{region.id}" if region.parent and "/" not in region.id else region.id


def _paths(region: Region, parents: dict[str, str]) -> set[str]:
    """Return the slugs of `berlin`, `germany/berlin` and `europe/germany/berlin`, as in the address of its page."""
    ancestors, parent = [], region.parent
    while parent and parent not in ancestors:
        ancestors.append(parent)
        parent = parents.get(parent, "")
    # An id may hold its parent's, as `us/georgia` does.
    parts = list(dict.fromkeys("/".join([*ancestors[::-1], region.id]).split("/")))
    return {slug("/".join(parts[start:])) for start in range(len(parts))} | {slug(region.id)}


def _spellings(region: Region) -> set[str]:
    names = re.split(r"[()]", region.name)  # As in "Ukraine (with Crimea)".
    spellings = [region.id, region.id.rpartition("/")[2], f"{region.parent}/{region.id}", region.name, names[0]]
    return set(map(slug, spellings)) - {""}


def _nearest(wanted: str, regions: list[Region]) -> list[str]:
    ids = {spelling: _full_id(region) for region in regions for spelling in sorted(_spellings(region))}
    alike = [spelling for spelling, _, _ in process.extract(wanted, list(ids), scorer=fuzz.ratio, score_cutoff=70)]
    containing = [spelling for spelling in ids if f"-{wanted}-" in f"-{spelling}-"]  # "ireland-and-northern-ireland"
    return list(dict.fromkeys(ids[spelling] for spelling in containing[:3] + alike))[:4]
