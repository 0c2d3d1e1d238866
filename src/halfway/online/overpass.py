"""Small areas, from the Overpass API, saved as ordinary OSM files."""

import mmap
import re
import tempfile
from pathlib import Path

import osmium

from halfway.errors import InputError, ServiceError
from halfway.loaders.osm.scenery import COVER_TAGS
from halfway.model.road_classes import OTHER_ROADS
from halfway.online.areas import QueryArea
from halfway.online.service import CHUNK_BYTES, RetryableError, Service, quoted
from halfway.support import progress
from halfway.support.files import DRAFT_MARK, written_whole

FORMATS = {".pbf": "pbf", ".osm": "osm", ".osm.gz": "osm.gz", ".osm.bz2": "osm.bz2"}  # As libosmium names them.
QUERY_TIMEOUT_S = 180
TIMEOUT_S = QUERY_TIMEOUT_S + 30.0  # The server may queue a query before it runs it.

ROADS = ("way[highway]", *(f"way[{key}={value}]" for key, value in OTHER_ROADS))
# A relation comes with all its members, so those that can span a country (routes, seas, borders) are not asked for.
BESIDE_ROADS = (
    'nwr["addr:housenumber"]',
    'way["addr:interpolation"]',
    'rel[type~"^(associatedStreet|street)$"]',
    "rel[type=multipolygon][highway]",
    "node[name]",
    "way[name]",
    'rel[type=multipolygon][name][~"^(amenity|building|leisure|shop|tourism)$"~"."]',
    'rel[boundary=administrative][admin_level~"^(7|8|9|10)$"]',
    *(f'way[{key}~"^({"|".join(values)})$"]' for key, values, _cover in COVER_TAGS),
)
# A lake's shore may be thousands of kilometres long, so only those of its ways that touch the area are asked for.
LAKES = ("rel[type=multipolygon][natural=water]",)
SHORES = ("way(r.lakes)",)


class Overpass:
    """A server whose queries go to `url`, or to `interpreter` under it."""

    def __init__(self, url: str) -> None:
        self._service = Service("Overpass", url, "--overpass", TIMEOUT_S)

    def download(self, area: QueryArea, target: Path) -> None:
        """Save the area's streets, turn restrictions, addresses, names and scenery, in the format of the suffix."""
        osm_format = next(name for suffix, name in FORMATS.items() if target.name.lower().endswith(suffix))
        with written_whole(target) as draft, tempfile.TemporaryDirectory(prefix=DRAFT_MARK, dir=draft.parent) as folder:
            xml = Path(folder, "reply.osm")
            if not self._service.with_retries(lambda: self._fetch(area, xml)):
                raise InputError(
                    f"{self._service} has no roads in {area.label}. Check the area: in a box, longitude comes first."
                )
            if osm_format == "osm":
                xml.replace(draft)
            else:
                _convert(xml, osmium.io.File(draft, osm_format))

    def _fetch(self, area: QueryArea, xml: Path) -> bool:
        """Write a whole and sound reply to `xml`, and return whether it holds any road."""
        with (
            progress.task(f"Waiting for {self._service}") as advance,
            self._service.open(self._service.endpoint("interpreter"), data={"data": query(area)}) as reply,
            xml.open("wb") as file,
        ):
            for chunk in reply.iter_content(CHUNK_BYTES):
                advance(file.write(chunk))
        self._check(xml)
        try:
            roads = osmium.FileProcessor(xml, osmium.osm.WAY).with_filter(osmium.filter.KeyFilter("highway"))
            return sum(1 for _road in roads) > 0  # Reading to the end proves that the XML is whole.
        except (RuntimeError, ValueError) as error:
            raise RetryableError("sent a file that is cut short or damaged") from error

    def _check(self, xml: Path) -> None:
        if xml.stat().st_size == 0:
            raise RetryableError("sent an empty reply")
        with xml.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
            if not re.search(rb"<osm[\s>]", text[:4096]):
                raise RetryableError(f"sent something other than a map{quoted(text[:4096].decode(errors='replace'))}")
            # A query that runs out of time or memory still gets HTTP 200, with part of the data and a remark.
            if (start := text.find(b"<remark>")) >= 0:
                remark = text[start : start + 4096].partition(b"</remark>")[0].decode(errors="replace")
                raise ServiceError(
                    f"{self._service} gave up on the query{quoted(remark)}. "
                    "Choose a smaller area, try again later, or download its region: halfway download REGION."
                )


def query(area: QueryArea) -> str:
    """Return the query in Overpass QL. Only numbers of the user's go into it."""

    def within(selectors: tuple[str, ...]) -> str:
        return "".join(f"  {selector}{part};\n" for selector in selectors for part in area.filters)

    return (
        f"[out:xml][timeout:{QUERY_TIMEOUT_S}];\n"
        f"(\n{within(ROADS)})->.roads;\n"
        f"(\n{within(LAKES)})->.lakes;\n"
        f'(\n  .roads;\n  rel(bw.roads)[type~"^restriction"];\n{within(BESIDE_ROADS + SHORES)});\n'
        "(._; >;);\n"  # With their members and nodes, so that a road that leaves the area is whole.
        "(._; .lakes;);\n"
        "out body;\n"
    )


def _convert(xml: Path, target: osmium.io.File) -> None:
    try:
        with progress.task("Packing"), osmium.io.Reader(xml) as reader, osmium.SimpleWriter(target) as writer:
            osmium.apply(reader, writer)
    except RuntimeError as error:  # The XML is known to be sound, so this is the disk.
        raise OSError(str(error)) from error
