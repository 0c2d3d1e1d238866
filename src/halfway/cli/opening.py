"""What most commands do first: check where the results will go, then load the map."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from halfway.cli import console
from halfway.errors import InputError
from halfway.support.files import checked_output

if TYPE_CHECKING:
    from halfway.network.engine import Engine


def checked_outputs(
    outputs: Iterable[Path] | None, suffixes: Collection[str], *inputs: str | Path | None, tiles: str | None = None
) -> list[Path]:
    """Refuse a bad output path or bad tiles before the work, not after."""
    given = [source for source in inputs if source is not None]
    targets = [checked_output(path, suffixes, inputs=given) for path in dict.fromkeys(outputs or ())]
    if tiles is not None:
        from halfway.maps.tiles import checked_tiles

        checked_tiles(tiles)
        if not any(target.suffix.lower() == ".html" for target in targets):
            raise InputError("--tiles sets the background of a map, but no map is asked for. Add -o FILE.html.")
    return targets


def open_engine(
    source: str,
    mode: Any = None,
    weight: Any = None,
    undirected: bool | None = None,
    speeds: Path | None = None,
    max_snap: float | None = None,
    nominatim: str | None = None,
) -> "Engine":
    """Load the map with the shared options. One that was not given is None, or False for `undirected`."""
    from halfway.network.loading import DEFAULT_MAX_SNAP_M, load_engine

    console.announce_compiling()
    max_snap_m = DEFAULT_MAX_SNAP_M if max_snap is None else max_snap
    return load_engine(
        source, mode, weight, undirected=undirected or None, speeds=speeds, max_snap_m=max_snap_m, nominatim=nominatim
    )
