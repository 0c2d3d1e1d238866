"""Refuse a file that cannot be loaded in the memory that is left, before the system ends the process.

The figures are below what was measured on real data, so that a job that would fit is not refused.
"""

from halfway.loaders.osm.reading.batches import TagFilter, WayBatch
from halfway.loaders.osm.reading.pbf import PbfFile
from halfway.support.memory import require_memory, spare_bytes

BYTES_PER_WAY_NODE = 50  # At the peak of a whole load, for each node of each way that is read.
BUILDING_BYTES_PER_WAY_NODE = 28  # The part of that which comes on top of the elements.
BYTES_PER_NODE_IN_CLIP = 16  # More, while the nodes in a clip and near it are sorted.
MOST_BYTES_PER_FILE_BYTE = 30  # No real file needs more, so a smaller one need not be sampled.
SAMPLED_BLOCKS = 400
SAMPLE_ERROR = 0.2

_CHECK_FROM_NODES = 1 << 20
_REMEDY = "Read a part of it with --clip W,S,E,N (in Python, clip=), or use a smaller extract."


def check_sample(pbf: PbfFile, wanted: TagFilter) -> None:
    """Refuse a file at once if a sample of its blocks shows that it is far too large."""
    if pbf.packed_bytes * MOST_BYTES_PER_FILE_BYTE < spare_bytes() or not pbf.frames:
        return
    frames = pbf.frames[:: -(-len(pbf.frames) // SAMPLED_BLOCKS)]
    ways = (batch for frame in frames for batch in pbf.batches_at(frame) if isinstance(batch, WayBatch))
    count = sum(int(batch.members[0][batch.has(wanted)].sum()) for batch in ways) * len(pbf.frames) / len(frames)
    check_way_nodes(count * (1 - SAMPLE_ERROR))


def check_way_nodes(count: float, held_bytes: int = 0) -> None:
    """Refuse to load ways with so many nodes in all, for which `held_bytes` have been taken already."""
    require_memory(count * BYTES_PER_WAY_NODE - held_bytes, "Loading this map", _REMEDY)


def check_building(way_node_count: int) -> None:
    """Refuse to build streets and addresses from ways that have been read, with so many nodes in all."""
    require_memory(way_node_count * BUILDING_BYTES_PER_WAY_NODE, "Building the streets of this map", _REMEDY)


def check_nodes_in_clip(count: int) -> None:
    """Refuse a clip in and near which so many nodes have been found so far."""
    if count > _CHECK_FROM_NODES:
        require_memory(count * BYTES_PER_NODE_IN_CLIP, "Loading this clip", "Give a smaller clip.")
