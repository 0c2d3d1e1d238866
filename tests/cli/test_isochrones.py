import geopandas
import pytest

from halfway.cli.app import main

CENTRE = "60.1699,24.9444"


def test_every_file_holds_the_areas_of_the_python_call(helsinki, tmp_path, capsys):
    files = [tmp_path / f"reach.{suffix}" for suffix in ("geojson", "gpkg", "html")]
    assert main(["isochrones", "sample", CENTRE, "--minutes", "2, 1", *(f"--output={file}" for file in files)]) == 0
    expected = helsinki.isochrones(CENTRE, [1, 2])
    for file in files[:2]:
        written = geopandas.read_file(file)
        assert list(written.minutes) == [1, 2]
        assert written.geom_equals_exact(expected, 1e-9).all()
    assert "Within 2 min" in files[2].read_text("utf-8")
    printed = capsys.readouterr().out.splitlines()
    assert printed[0] == f"From {CENTRE}"
    assert float(printed[2].split()[2]) == pytest.approx(expected.to_crs(3067).area[1] / 1e6, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([CENTRE, "--minutes", "5;10"], 2, "commas between"),
        ([CENTRE, "--minutes", "-5"], 2, "above 0"),
        ([CENTRE, "-o", "reach.gpx"], 2, ".html, .geojson, .gpkg"),
        ([CENTRE, "--tiles", "OpenTopoMpa"], 2, "Did you mean OpenTopoMap"),
        ([CENTRE, "-33.86,151.21"], 1, "No road within"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(arguments, code, message, tmp_path, capsys):
    assert main(["isochrones", "sample", *arguments, "-o", str(tmp_path / "reach.html")]) == code
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
