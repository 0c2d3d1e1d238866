"""Load any source as an Engine, from the cache where it is there."""

import gc
import numbers
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from halfway.errors import FileError, InputError, one_of
from halfway.loaders.elevation.files import elevation_files, files_digest
from halfway.model.extract import WEIGHTS, Extract, Options, Weight
from halfway.network.engine import Engine
from halfway.profiles.registry import MODES, PROFILES
from halfway.store import cache as automatic_cache
from halfway.store.folder import ENTRY_SUFFIX
from halfway.store.prepared import Prepared, read_prepared
from halfway.support import progress
from halfway.support.files import PathLike, expanded
from halfway.support.heap import release_freed_memory

if TYPE_CHECKING:
    from halfway.loaders.clip import Clip

SAMPLE = "sample"
DEFAULT_MAX_SNAP_M = 500.0
_EDGES_WORTH_MAPPING = 300_000


class _GivenOptions(NamedTuple):
    """The options that the caller gave. Where one is None, a prepared file's own holds."""

    mode: str | None
    weight: Weight | None
    undirected: bool | None
    speeds: dict[str, float]


def load_engine(
    source: object,
    mode: str | None = None,
    weight: Weight | None = None,
    *,
    undirected: bool | None = None,
    speeds: Mapping[str, float] | PathLike | None = None,
    cache: bool = True,
    max_snap_m: float = DEFAULT_MAX_SNAP_M,
    nominatim: str | None = None,
    clip: object = None,
    elevation: object = None,
    **changes: object,
) -> Engine:
    """Return the engine of a source. The arguments are those of `halfway.load`, then those of `Network.scenario`."""
    mode = mode if mode is None else one_of("mode", mode, MODES)
    weight = weight if weight is None else one_of("weight", weight, WEIGHTS)
    if not (isinstance(max_snap_m, numbers.Real) and float(max_snap_m) >= 0):
        raise InputError(f"The limit for snapping is {max_snap_m!r}. Give a number of metres, 0 or more.")
    speeds_kmh = _speeds(speeds)
    path, rasters = source_path(source), elevation_files(elevation)
    if path is not None and path.suffix.lower() == ENTRY_SUFFIX:
        if clip is not None:
            raise InputError(
                f"{path} is a prepared file, which cannot be clipped. Clip the map that it was made from, "
                "as in `halfway prepare MAP --clip W,S,E,N -o part.halfway`."
            )
        prepared, entry = _open(path, _GivenOptions(mode, weight, undirected, speeds_kmh), cache, rasters)
    else:
        options = Options(weight or "time", bool(undirected), speeds_kmh)
        prepared, entry = _read(source, path, mode or "drive", options, cache, _clip(clip), rasters)
    settings = float(max_snap_m), nominatim, bool(cache) and path is not None
    engine = Engine(prepared, entry, *settings)
    is_large = prepared.roads is None and prepared.extract.streets.edge_count > _EDGES_WORTH_MAPPING
    if is_large and engine.cache_entry and (cached := automatic_cache.fetch(engine.cache_entry)):
        # Mapped from the cache, the map takes memory only where it is read, which leaves room to build its hierarchy.
        prepared = replace(cached, source_name=prepared.source_name)
        engine = Engine(prepared, entry, *settings)
        gc.collect()  # An engine and its searcher refer to each other.
        release_freed_memory()
    return _with_changes(engine, changes, path if cache and not rasters else None) if changes else engine


def _with_changes(base: Engine, changes: Mapping[str, object], path: Path | None) -> Engine:
    """Return the engine of a scenario. If `path` is given, it has an entry of its own in the cache."""
    from halfway.network.scenarios.deriving import Changes, read_changes

    scenario, options = read_changes(base, Changes(**changes))
    entry = base.cache_entry
    if entry is None and path is not None and path.suffix.lower() == ENTRY_SUFFIX:
        entry = automatic_cache.entry_for([path], base.extract.mode, base.options)
    return base.under(scenario, options, entry and automatic_cache.entry_for_scenario(entry, scenario))


def source_path(source: object) -> Path | None:
    """Return the file that a source names, or None if it is an object."""
    if isinstance(source, str) and source == SAMPLE:
        package = Path(__file__).parents[1]
        in_wheel = package / "data" / "helsinki.osm.pbf"
        return in_wheel if in_wheel.exists() else package.parents[1] / "data" / in_wheel.name
    return expanded(source) if isinstance(source, str | os.PathLike) else None


def _speeds(speeds: Mapping[str, float] | PathLike | None) -> dict[str, float]:
    if speeds is None:
        return {}
    from halfway.profiles.speeds import read_speeds

    return read_speeds(speeds)


def _clip(clip: object) -> "Clip | None":
    if clip is None:
        return None
    from halfway.loaders.geometries import read_clip

    return read_clip(clip)


def _read(
    source: object,
    path: Path | None,
    mode: str,
    options: Options,
    cache: bool,
    clip: "Clip | None",
    rasters: list[Path],
) -> tuple[Prepared, Path | None]:
    """Return the source as read or as cached, and its cache entry if it may have one."""
    from halfway.loaders.source import read_source, source_files

    if path is None:
        extract = _with_heights(read_source(source, PROFILES[mode], clip), rasters)
        return Prepared(type(source).__name__, options, extract), None
    name = SAMPLE if source == SAMPLE else path.name
    files = source_files(path)
    before, entry = _stamps(files + rasters), None
    if cache:
        entry = automatic_cache.entry_for(files, mode, options, (clip.digest() if clip else "") + files_digest(rasters))
    cached = None if entry is None else automatic_cache.fetch(entry)
    if cached is not None:
        return replace(cached, source_name=name), entry
    prepared = Prepared(name, options, _with_heights(read_source(path, PROFILES[mode], clip), rasters))
    # What was read from a file that changed meanwhile must not be kept under the name of its old content.
    return prepared, entry if _stamps(before) == before else None


def _with_heights(extract: Extract, rasters: list[Path]) -> Extract:
    if not rasters:
        return extract
    from halfway.loaders.elevation.load import with_heights

    return with_heights(extract, rasters)


def _stamps(files: Iterable[Path]) -> dict[Path, tuple[int, int] | None]:
    stamps: dict[Path, tuple[int, int] | None] = dict.fromkeys(files)
    for file in stamps:
        with suppress(OSError):
            status = file.stat()
            stamps[file] = status.st_size, status.st_mtime_ns
    return stamps


def _open(path: Path, given: _GivenOptions, cache: bool, rasters: list[Path]) -> tuple[Prepared, Path | None]:
    """Return a prepared file's content. If its indexes do not serve, those that replace them go to the cache."""
    saved = read_prepared(path)
    prepared = _with_options(saved, path, given)
    if rasters:
        return _open_with_heights(prepared, path, cache, rasters)
    if prepared.roads is not None:
        return prepared, None
    entry = automatic_cache.entry_for([path], prepared.extract.mode, prepared.options) if cache else None
    cached = None if entry is None else automatic_cache.fetch(entry)
    if cached is None and saved.roads is None:
        progress.note(
            f"{path} is from another release, so its indexes are built anew. `halfway prepare -o` saves them."
        )
    return cached or prepared, entry


def _open_with_heights(saved: Prepared, path: Path, cache: bool, rasters: list[Path]) -> tuple[Prepared, Path | None]:
    if not saved.extract.streets.has_tags:
        raise FileError(
            f"{path} was prepared by a release that kept no tags. It has only finished times, to which slopes cannot "
            "be applied. Prepare the original map again, with --elevation."
        )
    before, mode = _stamps(rasters), saved.extract.mode
    entry = automatic_cache.entry_for([path], mode, saved.options, files_digest(rasters)) if cache else None
    if entry is not None and (cached := automatic_cache.fetch(entry)) is not None:
        return cached, entry
    prepared = replace(saved, extract=_with_heights(saved.extract, rasters), roads=None, hierarchy=None)
    return prepared, entry if _stamps(rasters) == before else None


def _with_options(prepared: Prepared, path: Path, given: _GivenOptions) -> Prepared:
    """Return a prepared file's content with the caller's options. Weight and speeds may differ, but not the mode."""
    own, (mode, weight, undirected, speeds) = prepared.options, given
    if mode not in (None, prepared.extract.mode):
        raise FileError(
            f"{path} was prepared for the mode {prepared.extract.mode}, not {mode}. "
            f"Leave the mode out, or prepare the original map with --mode {mode}."
        )
    if speeds and speeds != own.speeds and not prepared.extract.streets.has_tags:
        raise FileError(
            f"{path} was prepared with other speeds, by a release that kept no tags. "
            "Prepare the original map with these speeds."
        )
    undirected = own.undirected if undirected is None else bool(undirected)
    options = Options(weight or own.weight, undirected, speeds or own.speeds)
    return prepared if options == own else replace(prepared, options=options, roads=None, hierarchy=None)
