"""`halfway prepare`, `halfway info` and `halfway cache`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from halfway.cli import console, options
from halfway.cli.opening import checked_outputs, open_engine
from halfway.errors import FileError
from halfway.store.folder import ENTRY_SUFFIX, cached_files
from halfway.support.files import cache_folder


def prepare(
    source: options.Map,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.halfway", help="Save it here, rather than only in the cache."),
    ] = None,
    *,
    shared: options.MapOptions,
    quiet: options.Quiet = False,
) -> None:
    """Build a map's indexes now, so that later jobs start at once."""
    targets = checked_outputs([output] if output else [], [ENTRY_SUFFIX])
    with console.watching(quiet):
        engine = open_engine(source, shared)
        was_indexed = engine.has_hierarchy
        engine.build_stored_indexes()
        for target in targets:
            engine.save(target)
    made_for = f"{engine.extract.mode}, by {engine.options.weight}"
    kept = targets[0] if targets else engine.cache_entry
    if kept is None and source.lower().endswith(ENTRY_SUFFIX) and was_indexed:
        console.say(f"{source} is prepared already ({made_for}).")
        return
    if kept is None:
        raise FileError(
            f"Nothing was kept, since the cache in {cache_folder()} cannot be written. "
            "Set HALFWAY_CACHE_DIR to a writable folder, or name a file with -o FILE.halfway."
        )
    where = kept if targets else f"the cache, {kept.parent}"
    console.say(f"Prepared {source} ({made_for}): {_size(kept.stat().st_size)} in {where}")


def info(
    source: options.Map,
    as_json: options.Json = False,
    *,
    shared: options.MapOptions,
    quiet: options.Quiet = False,
) -> None:
    """Show what was loaded from a map, what was left out, and why."""
    from halfway.network.results.summary import summary

    with console.watching(quiet):
        facts = summary(open_engine(source, shared, is_announced=False))
    if as_json:
        console.say_json(facts)
    else:
        _print_summary(facts)


def cache(
    clear: Annotated[bool, typer.Option("--clear", help="Remove everything that Halfway has cached.")] = False,
    quiet: options.Quiet = False,
) -> None:
    """Show or clear the automatic cache. HALFWAY_CACHE_DIR moves it."""
    files = cached_files()
    maps = sum(file.is_map for file in files)
    held = f"{maps} map{'' if maps == 1 else 's'}, {_size(sum(file.size for file in files))}"
    if not clear:
        console.say(f"{cache_folder()}\n{held}")
        return
    for file in files:
        try:
            file.path.unlink(missing_ok=True)
        except OSError as error:
            raise FileError(
                f"Cannot remove {file.path}: {error.strerror}. Check its permissions, and that no program is using it."
            ) from error
    if not quiet:
        console.say(f"Removed {held} from {cache_folder()}")


def _print_summary(facts: dict[str, Any]) -> None:
    from halfway.model.scenario import vehicle_in_words

    west, south, east, north = facts["bounds"]
    kinds = ", ".join(f"{kind} {km:,.1f}" for kind, km in facts["length_km_by_kind"].items() if km >= 0.05)
    rows = {
        "Map": f"{facts['source']} ({facts['format']})",
        "Mode": f"{facts['mode']}, by {facts['weight']}{', undirected' if facts['undirected'] else ''}",
        "Own speeds": ", ".join(f"{kind} {kmh:g} km/h" for kind, kmh in facts["speeds"].items()),
        "Vehicle": vehicle_in_words(facts["vehicle"]),
        "Scenario": "; ".join(facts["scenario"]),
        "Bounds": f"latitude {south:.4f} to {north:.4f}, longitude {west:.4f} to {east:.4f}",
        "Roads": f"{facts['length_km']:,.1f} km: {kinds}",
        "Junctions": f"{facts['junctions']:,}",
        "Edges": f"{facts['edges']:,}, of which {facts['one_way_edges']:,} one-way, "
        f"{facts['restricted_edges']:,} private or for access only, "
        f"and {facts['detached_edges']:,} in small components",
        "Heights": _heights_in_words(facts["heights"]),
        "Turn restrictions": f"{facts['turn_restrictions']:,}",
        "Addresses": f"{facts['addresses']:,}",
        "Named places": f"{facts['named_places']:,}",
        "Index": "built" if facts["indexed"] else "not built yet; a large job or `halfway prepare` builds it",
    }
    for title, text in rows.items():
        if text:
            console.say(f"{title:<19}{text}")
    if facts["left_out"]:
        console.say("\nLeft out")
    for what, count in facts["left_out"].items():
        console.say(f"{count:>9,}  {what}")
    if facts["notes"]:
        console.say("\n" + "\n".join(facts["notes"]))


def _heights_in_words(heights: dict[str, float] | None) -> str:
    if heights is None:
        return ""
    covered = f"{heights['covered_share']:.1%} of the roads ({heights['covered_km']:,.1f} km)"
    return f"known for {covered}, from {heights['lowest_m']:z,.0f} to {heights['highest_m']:z,.0f} m"


def _size(size: int) -> str:
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"
