"""What most commands do first: check where the results will go, then load the map."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from halfway.cli.options import MapOptions
from halfway.errors import InputError
from halfway.support import progress
from halfway.support.files import checked_output

if TYPE_CHECKING:
    from halfway.network.engine import Engine


def checked_outputs(
    outputs: Iterable[Path] | None, suffixes: Collection[str], *inputs: str | Path | None, tiles: str | None = None
) -> list[Path]:
    """Return the paths to write. A bad one, or bad tiles, is refused before the work."""
    given = [source for source in inputs if source is not None]
    targets = [checked_output(path, suffixes, inputs=given) for path in dict.fromkeys(outputs or ())]
    if tiles is not None:
        from halfway.maps.tiles import checked_tiles

        checked_tiles(tiles)
        if not any(target.suffix.lower() == ".html" for target in targets):
            raise InputError("--tiles sets the background of a map, but no map is asked for. Add -o FILE.html.")
    return targets


def open_engine(source: str, shared: MapOptions, *, is_announced: bool = True, **keywords: Any) -> "Engine":
    """Load the map with the shared options, and any further keywords of `load_engine`, and note its scenario."""
    from halfway.network.loading import load_engine

    engine = load_engine(source, **shared.given(), **keywords)
    if is_announced and (engine.extract.scenario or engine.profile.vehicle):
        from halfway.network.scenarios.report import scenario_summary

        for sentence in scenario_summary(engine):
            progress.note(sentence)
    return engine
