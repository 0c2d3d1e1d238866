"""Send the same requests to `halfway serve` and to `osrm-routed`, and list where codes or fields differ.

    python scripts/accuracy/osrm_api.py city.osm.pbf [prepared.osrm] [--node-modules FOLDER]

It needs the dependency group `peers`. With `--node-modules`, a folder in which npm has installed leaflet,
leaflet-routing-machine and osrm-text-instructions, it also tries those on Halfway; that needs Node.js and Chromium.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from http.client import HTTPConnection
from pathlib import Path

import numpy as np

import halfway

sys.path.append(str(Path(__file__).parents[1]))
from osrm_peer import prepare_osrm
from servers import halfway_server, in_a_url, near_roads, osrm_server

ROUNDS = 20
# Each option is tried alone, on three coordinates.
GENERAL = """
    radiuses=100;;unlimited radiuses=0;0;0 radiuses=1 bearings=90,90;;0,180 bearings=400,1;; bearings=10;; hints=;;
    approaches=curb;opposite; approaches=x;; approaches=curb exclude=motorway exclude=toll exclude=foo exclude=
    snapping=any snapping=x generate_hints=false skip_waypoints=true hints=a;b;c foo=1 steps=1 steps=true&
"""
OF_ROUTES = """
    steps=true annotations=true annotations=nodes,speed annotations=datasources annotations=foo geometries=geojson
    geometries=polyline6 overview=false overview=full overview=by_legs steps=true&geometries=geojson
"""
OPTIONS = {
    "route": f"""{OF_ROUTES} alternatives=true alternatives=2 alternatives=4 continue_straight=true waypoints=0;2
        waypoints=0;1 waypoints=0;3 continue_straight=x""",
    "table": """sources=0;2 destinations=1 sources=all sources=3 annotations=distance annotations=duration,distance
        annotations=true fallback_speed=9 fallback_speed=0 fallback_coordinate=snapped scale_factor=2 scale_factor=0""",
    "nearest": "number=3 number=0 number=101 number=x",
    "trip": f"""{OF_ROUTES} roundtrip=false roundtrip=false&source=first roundtrip=false&destination=last
        source=first&destination=last destination=last source=x alternatives=true""",
    "match": f"""{OF_ROUTES} timestamps=0;9;18 timestamps=9;0;18 timestamps=1 gaps=ignore gaps=x tidy=true
        waypoints=0;2 waypoints=1;2 radiuses=9;9;9""",
}
BAD_PATHS = """
    /route /route/v1/driving /route/v2/driving/{0} /foo/v1/driving/{0} /route/v1/driving/1,1 /table/v1/driving/1,1
    /route/v1/driving/{0};a,b /route/v1/driving/{0};200,1 /route/v1/driving/{0};1,95 /route/v1/driving/{0};
    /route/v1/driving/{0}.xml /route/v1/driving/{0}.json /route/v1/driving/{0}.flatbuffers /route/v1/driving/{0};0,0
"""
INSTRUCTIONS = """
const words = require(process.argv[1] + "/osrm-text-instructions")("v5");
const steps = JSON.parse(require("fs").readFileSync(0, "utf8"));
console.log(JSON.stringify(steps.map(step => words.compile("en", step))));
"""
ROUTING_MACHINE = """([serviceUrl, waypoints]) => new Promise(done => {
  const control = L.Routing.control({ router: L.Routing.osrmv1({ serviceUrl }), waypoints }).addTo(L.map("map"));
  control.on("routingerror", event => done(event.error));
  control.on("routesfound", event => done(event.routes.map(route => [route.summary, route.instructions.length])));
})"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("extract", type=Path)
    parser.add_argument("prepared", type=Path, nargs="?")
    parser.add_argument("--node-modules", type=Path, metavar="FOLDER")
    given = parser.parse_args()
    net, random = halfway.load(given.extract), np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder, halfway_server(given.extract, "--allow-origin", "null") as ours:
        if given.prepared is None:
            prepare_osrm(given.extract, Path(folder))
        with osrm_server(given.prepared or Path(folder, "map.osrm"), 1) as theirs:
            compare(net, random, ours.port, theirs.port)
        if given.node_modules:
            try_text_instructions(net, random, ours.port, given.node_modules.resolve())
            try_routing_machine(near_roads(net, random, 3), ours.port, given.node_modules.resolve(), Path(folder))


def get(port: int, path: str) -> tuple[int, dict]:
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("GET", path)
    response = connection.getresponse()
    is_json = "json" in response.headers["content-type"]
    return response.status, json.load(response) if is_json else {"code": "not JSON"}


def requests(net: halfway.Network, random: np.random.Generator) -> Iterator[tuple[str, str]]:
    """Yield one round's requests, each with a name that is the same in every round."""
    points = near_roads(net, random, 3)
    trace = np.array(net.route(*points[:2]).geometry.segmentize(5e-4).coords)[4:13:4, ::-1]
    for service, options in OPTIONS.items():
        for query in ["", *options.split(), *GENERAL.split()]:
            coordinates = trace if service == "match" else points[: 2 if "alternatives" in query else 3]
            yield f"{service}?{query}", f"/{service}/v1/driving/{in_a_url(coordinates)}{query and '?'}{query}"
    yield "nearest to one", f"/nearest/v1/driving/{in_a_url(points[:1])}"
    yield from ((path, path.format(in_a_url(points))) for path in BAD_PATHS.split())


def fields(value: object, path: str = "") -> set[str]:
    """Return the path and the type of each value inside JSON."""
    if isinstance(value, dict):
        return {field for key, inner in value.items() for field in fields(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}[]", *(field for inner in value for field in fields(inner, f"{path}[]"))}
    return set() if value is None else {f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"}


def compare(net: halfway.Network, random: np.random.Generator, *ports: int) -> None:
    """The two have their own road rules, so a request differs only if it does in most rounds."""
    codes, seen = defaultdict(list), defaultdict(lambda: (set(), set()))
    for _ in range(ROUNDS):
        for name, path in requests(net, random):
            replies = [get(port, path) for port in ports]
            codes[name].append(tuple(f"{status} {reply['code']}" for status, reply in replies))
            if replies[0][0] == replies[1][0]:
                for known, (_, reply) in zip(seen[name], replies, strict=True):
                    known |= fields(reply)
    differing = {name: [pair for pair in pairs if pair[0] != pair[1]] for name, pairs in codes.items()}
    print(f"{len(codes)} kinds of request, {ROUNDS} of each; {sum(map(len, differing.values()))} codes differ.")
    for name, pairs in differing.items():
        if 2 * len(pairs) > ROUNDS:
            print("  {}: Halfway {}, OSRM {}".format(name, *pairs[0]))
    for side, who in enumerate(("Halfway", "OSRM")):
        only = {field.rpartition("].legs[]")[2] for both in seen.values() for field in both[side] - both[1 - side]}
        print(f"Fields that only {who} gave for some kind of request:", *sorted(only), sep="\n  ")


def try_text_instructions(net: halfway.Network, random: np.random.Generator, port: int, modules: Path) -> None:
    replies = (get(port, f"/route/v1/driving/{in_a_url(near_roads(net, random, 2))}?steps=true") for _ in range(200))
    steps = [step for _, reply in replies for route in reply.get("routes", ()) for step in route["legs"][0]["steps"]]
    run = subprocess.run(["node", "-e", INSTRUCTIONS, modules], input=json.dumps(steps), capture_output=True, text=True)
    texts = json.loads(run.stdout) if run.returncode == 0 else sys.exit(run.stderr)
    unfinished = [text for text in texts if not text or "{" in text or "undefined" in text]
    print(
        f"osrm-text-instructions worded {len(texts):,} steps; {len(unfinished)} are unfinished.", *texts[:6], sep="\n  "
    )


def try_routing_machine(points: np.ndarray, port: int, modules: Path, folder: Path) -> None:
    from browser import chromium

    scripts = modules / "leaflet/dist/leaflet.js", modules / "leaflet-routing-machine/dist/leaflet-routing-machine.js"
    page = folder / "page.html"
    tags = "".join(f'<script src="{script.as_uri()}"></script>' for script in scripts)
    page.write_text(f'<meta charset="utf-8"><div id="map" style="height: 400px"></div>{tags}', "utf-8")
    with chromium() as browser:
        tab = browser.new_page()
        tab.goto(page.as_uri())
        for stops in (points[:2], points):
            found = tab.evaluate(ROUTING_MACHINE, [f"http://127.0.0.1:{port}/route/v1", stops.tolist()])
            print(f"Leaflet Routing Machine, {len(stops)} stops: {found}")
            tab.reload()


main()
