"""Give the roads of an extract their heights."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from halfway.errors import FileError, InputError
from halfway.loaders.elevation.denoising import denoised
from halfway.loaders.elevation.samples import SPACING_M, SampleGraph, node_lat_lon, sample_graph
from halfway.loaders.elevation.structures import off_ground_edges, side_entrances
from halfway.model.extract import Extract
from halfway.model.heights import Heights
from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.support import progress
from halfway.support.arrays import Bools, Floats

try:
    from halfway.loaders.elevation import gaps
    from halfway.loaders.elevation.rasters import Ground, read_ground
except ImportError as error:
    raise InputError(
        "Reading heights needs rasterio and SciPy. Install them with: pip install rasterio scipy"
    ) from error

_BUMP_CELLS = 2.0  # Denoising removes bumps as high as the raster's noise, and twice this many cells long.
_MOST_BUMP_M2 = 200.0  # In mountains, most of what looks like noise is real.
_MOST_PORTAL_M = 60.0  # Within a cell of a bridge's or a tunnel's end, up to this, the raster shows the valley or hill.
_VOID_REACH_M = 300.0  # A void is filled if no road in it is further than this from a known height.
_WEAK = 0.002  # The strength of links that may be steep, where others have 1.
_NOTE = "Heights: "


def with_heights(extract: Extract, paths: list[Path]) -> Extract:
    """Return the extract with heights from these rasters, in place of any that it has."""
    streets = extract.streets
    with progress.task("Reading the heights"):
        graph = sample_graph(streets)
        ground = read_ground(paths, *node_lat_lon(streets, graph))
        height_m = road_heights_m(streets, graph, ground)
    if np.isnan(height_m).all():
        raise _not_covered(streets, ground)
    streets = replace(streets, heights=Heights(graph.first, height_m[graph.node].astype(np.float32)))
    notes = ground.notes
    if extract.mode in ("walk", "bike") and np.isfinite(streets.given.duration_s).any():
        notes.append("the source's own times are taken as times on the level, and slopes change them.")
    for note in notes:
        progress.note(_NOTE + note)
    if (unknown := np.isnan(height_m[graph.tail] + height_m[graph.head])).any():
        share = graph.length_m[unknown].sum() / graph.length_m.sum()
        if share >= 0.01:
            progress.note(f"No heights are known for {share:.0%} of the roads, which count as level.")
    kept = [note for note in extract.notes if not note.startswith(_NOTE)]
    return replace(extract, streets=streets, notes=kept + [_NOTE + note for note in notes])


def road_heights_m(streets: Streets, graph: SampleGraph, ground: Ground) -> Floats:
    """Return the height of the road at each node of the graph, or NaN."""
    is_off_ground, is_steps = off_ground_edges(streets), streets.road_class == RoadClass.STEPS
    on_structure, has_height = gaps.nodes_of(graph, is_off_ground), ~np.isnan(ground.height_m)
    from_structure_m = gaps.distances_m(graph, on_structure, _MOST_PORTAL_M)
    is_known = has_height & (from_structure_m > np.minimum(ground.cell_m, _MOST_PORTAL_M))
    # A flight of steps is finer than a raster, so it runs straight between its ends.
    is_known[graph.junction_count :] &= ~gaps.nodes_of(graph, is_steps)[graph.junction_count :]
    is_gap = ~is_known & (on_structure | has_height | _in_small_void(graph, ground, on_structure))
    # A bridge or tunnel with no road beyond it has only the ground at its ends to go by.
    is_dead_end = np.bincount(np.concatenate([graph.tail, graph.head]), minlength=graph.node_count) == 1
    is_known |= is_gap & ~gaps.beside_known(graph, is_gap, is_known) & has_height & is_dead_end
    is_gap = gaps.beside_known(graph, is_gap & ~is_known, is_known)

    is_weak = (is_steps | (streets.road_class == RoadClass.FERRY))[graph.edge]
    is_weak |= side_entrances(streets, is_off_ground)[graph.edge] & (is_gap[graph.tail] | is_gap[graph.head])
    strength = np.where(is_weak, _WEAK, 1.0)
    filler = gaps.GapFiller(graph, is_gap, is_known, strength)
    bump_m2 = _BUMP_CELLS * ground.noise_m * np.where(has_height, np.maximum(ground.cell_m, SPACING_M), 0.0)
    # Gaps are filled before denoising too, or the road would seem to end at each bridge.
    smooth_m = denoised(
        graph, filler.filled(ground.height_m), filler.filled(np.minimum(bump_m2, _MOST_BUMP_M2)), strength
    )
    return filler.filled(smooth_m)


def _in_small_void(graph: SampleGraph, ground: Ground, on_structure: Bools) -> Bools:
    is_void = np.isnan(ground.height_m) & ~on_structure
    if not (is_void & ground.is_inside).any():
        return np.zeros_like(is_void)
    is_far = np.isinf(gaps.distances_m(graph, ~is_void, _VOID_REACH_M)) | ~ground.is_inside
    label = gaps.components(graph, is_void)
    return is_void & ~np.isin(label, label[is_void & is_far])


def _not_covered(streets: Streets, ground: Ground) -> FileError:
    if ground.is_inside.any():
        return FileError(
            "The rasters have only voids under the roads, or values that are no heights in metres (-500 to 9,000). "
            "Give an elevation model of the map's area."
        )
    west, south, east, north = streets.bounds()
    more = f"; and {len(ground.extents) - 3} more" if len(ground.extents) > 3 else ""
    return FileError(
        f"No raster covers the map, which lies at latitude {south:.2f} to {north:.2f}, longitude {west:.2f} to "
        f"{east:.2f}: {'; '.join(ground.extents[:3])}{more}. Give an elevation model of the map's area."
    )
