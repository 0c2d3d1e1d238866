"""Show how the time and memory of loading and preparing grow with the map.

    python scripts/measure_scale.py city.osm.pbf --copies 1 4 12

Each map is copies of the extract side by side, joined by main roads. Each is measured in a process of its own, by
processor time and peak resident memory, which needs Linux or macOS.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium

import halfway
from halfway.loaders.osm.reading.elements import MISSING
from halfway.loaders.osm.reading.reader import read_elements
from halfway.model.streets import UNITS_PER_DEGREE

ID_STEP = 10**11  # Above every real id.
ROADS_BETWEEN_COPIES = 3


def write_copies(source: Path, count: int, target: Path) -> int:
    """Write the map, and return how many nodes it has."""
    elements = read_elements(source)
    nodes, ways = elements.nodes, elements.ways
    width_deg = 1.05 * float(np.ptp(nodes.x)) / UNITS_PER_DEGREE
    main = ways.nodes_of(np.flatnonzero(ways.tags.has_value("highway", "primary", "secondary")))[1]
    main = main[main != MISSING]
    bands = np.array_split(main[np.argsort(nodes.y[main])], ROADS_BETWEEN_COPIES)
    links = [nodes.osm_id[band[[nodes.x[band].argmax(), nodes.x[band].argmin()]]].tolist() for band in bands]

    with osmium.SimpleWriter(osmium.io.File(target, "pbf,add_metadata=false")) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for copy in range(count):
                shift = copy * ID_STEP
                for element in osmium.FileProcessor(source, kind):
                    writer.add(shifted(element, shift, copy * width_deg))
                if kind == osmium.osm.WAY and copy + 1 < count:
                    for way_id, (east, west) in enumerate(links, shift + ID_STEP - len(links)):
                        ends = [east + shift, west + shift + ID_STEP]
                        writer.add(osmium.osm.mutable.Way(id=way_id, nodes=ends, tags={"highway": "primary"}))
    return count * len(nodes.osm_id)


def shifted(element, shift: int, east_deg: float):
    if element.is_node():
        return element.replace(id=element.id + shift, location=(element.lon + east_deg, element.lat))
    if element.is_way():
        return element.replace(id=element.id + shift, nodes=[node.ref + shift for node in element.nodes])
    return element.replace(id=element.id + shift, members=[(m.type, m.ref + shift, m.role) for m in element.members])


def measure(path: Path) -> None:
    """Print the seconds of loading, preparing a file and adding labels, each with the peak of megabytes so far."""
    halfway.load("sample", cache=False).prepare()  # Leaves imports and compiling out of the times.
    figures = []

    def timed(work):
        start = time.process_time()
        result = work()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        figures.extend([time.process_time() - start, peak / (2**20 if sys.platform == "darwin" else 2**10)])
        return result

    net = timed(lambda: halfway.load(path, cache=False))
    with tempfile.TemporaryDirectory() as folder:
        timed(lambda: net.save(Path(folder, "map.halfway")))
        prepared_bytes = Path(folder, "map.halfway").stat().st_size
    timed(net.prepare)
    print(json.dumps([figures, prepared_bytes, net.graph._searcher.index.labels is not None]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("extract", type=Path)
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 4, 12])
    parser.add_argument("--as-it-is", action="store_true", help="measure the extract itself, and print JSON")
    arguments = parser.parse_args()
    if arguments.as_it_is:
        measure(arguments.extract)
        return

    print("| Copies | OSM nodes | PBF | Load | Prepare | Prepared file | Add labels |\n|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for count in arguments.copies:
            path = Path(folder, f"{count}.osm.pbf")
            node_count = write_copies(arguments.extract, count, path)
            printed = subprocess.check_output([sys.executable, __file__, "--as-it-is", path])
            figures, prepared_bytes, has_labels = json.loads(printed)
            load, prepare, labels = (f"{figures[at]:.1f} s, {figures[at + 1]:,.0f} MB" for at in (0, 2, 4))
            cells = count, f"{node_count:,}", f"{path.stat().st_size / 1e6:.1f} MB", load, prepare
            labels += "" if has_labels else ": over the budget"
            print("|", " | ".join(map(str, (*cells, f"{prepared_bytes / 1e6:,.0f} MB", labels))), "|", flush=True)


if __name__ == "__main__":
    main()
