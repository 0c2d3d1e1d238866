"""A file cannot make Halfway fetch anything, although GDAL would."""

import json
import zipfile

import pytest

from halfway.cli.app import main


def virtual_layer(url):
    layer = f'<OGRVRTLayer name="roads"><SrcDataSource>/vsicurl/{url}/roads.geojson</SrcDataSource></OGRVRTLayer>'
    return f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"


def linked_crs(url):
    return {"crs": {"type": "link", "properties": {"href": f"{url}/crs", "type": "proj4"}}}


def collection(in_geometry):
    feature = {
        "type": "Feature",
        "properties": {},
        "geometry": {"type": "Point", "coordinates": [25, 60]} | in_geometry,
    }
    return {"type": "FeatureCollection", "features": [feature]}


FILES = {
    **{f"virtual{suffix}": virtual_layer for suffix in (".gpkg", ".shp", ".fgb", ".geojson", ".json", ".zip")},
    "linked.geojson": lambda url: json.dumps(collection({}) | linked_crs(url)),
    "linked_geometry.geojson": lambda url: json.dumps(collection(linked_crs(url))),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("command", [["matrix", "sample"], ["info"]], ids=["as places", "as a map"])
def test_a_layer_that_points_to_a_server_is_refused(server, tmp_path, capsys, command, name):
    path, content = tmp_path / name, FILES[name](server.url)
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("roads.shp", content)
    else:
        path.write_text(content, encoding="utf-8")
    code = main([*command, str(path)])
    assert (server.requests, code) == ([], 2)
    assert name in capsys.readouterr().err
