"""The limits on an OSM file, and the error for one that cannot be loaded. docs/road-rules.md states each limit."""

MAX_WAY_NODES = 100_000  # OpenStreetMap itself allows 2,000.
MAX_JUNCTION_EDGES = 200  # The turns at a junction grow with the square of this.
MAX_RESTRICTION_MEMBERS = 100
MAX_RESTRICTION_EDGES = 1_000
FREE_OUTLINE_NODES = 5_000_000  # In all multipolygons and boundaries; beyond it, MAX_OUTLINE_REUSE holds.
MAX_OUTLINE_REUSE = 20  # Times the nodes of all ways.
MAX_ELEMENT_BYTES = 64 << 20  # Of XML, or of one PBF block.
MAX_EXPANSION = 200  # When unpacked, real PBF grows about 3 times and real XML up to 25 times.
FREE_EXPANSION_BYTES = 64 << 20  # Up to this size a file may grow as it likes.
FREE_ELEMENT_BYTES = 512 << 20  # The same at ELEMENT_BYTES an element: a generated grid of streets packs very well.
ELEMENT_BYTES = 32
MAX_TEXT_BYTES = 1024  # Of a key, a value or a role, as in libosmium. OpenStreetMap allows 255 characters.

CUT_SHORT = "it is cut short, as by a download that stopped. Download it again."


class UnusableError(Exception):
    """Why a file cannot be loaded, and what to do about it. The loader adds the file's name."""


def damaged(reason: str) -> UnusableError:
    """Return the error for a file that does not follow its format."""
    return UnusableError(f"it is damaged ({reason}). Download or export it again.")


def check_expansion(packed_bytes: int, unpacked_bytes: int, free_bytes: int = FREE_EXPANSION_BYTES) -> None:
    """Refuse a compression bomb."""
    if unpacked_bytes > max(free_bytes, MAX_EXPANSION * packed_bytes):
        raise UnusableError(
            f"it unpacks to over {MAX_EXPANSION} times its size, which no real map does. "
            "If you trust it, unpack it to a plain .osm file and load that."
        )
