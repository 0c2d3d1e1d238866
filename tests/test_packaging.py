import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The wheel, built from the source archive as installers do it."""
    folder = tmp_path_factory.mktemp("dist")
    (archive,) = SdistBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with tarfile.open(archive) as source:
        source.extraction_filter = getattr(tarfile, "data_filter", None)
        source.extractall(folder / "source")
    (project,) = (folder / "source").iterdir()
    (wheel,) = WheelBuilder(str(project)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as files:
        files.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    paths = folder.rglob("*")
    return {path.relative_to(folder).as_posix() for path in paths if path.is_file() and "__pycache__" not in path.parts}


def test_the_wheel_holds_the_source_its_assets_and_the_sample_with_its_credit(unpacked):
    held = files_in(unpacked / "halfway")
    assert held == files_in(ROOT / "src" / "halfway") | {"data/helsinki.osm.pbf"}
    assert {"py.typed", "maps/assets/page.css", "maps/assets/scene.js"} <= held
    (credit,) = unpacked.glob("*.dist-info/licenses/data/README.md")
    assert "OpenStreetMap contributors" in credit.read_text("utf-8")


def test_outside_the_checkout_the_sample_is_the_wheels_own(unpacked, tmp_path):
    script = "from halfway.network.loading import source_path; print(ascii(str(source_path('sample'))))"
    env = os.environ | {"PYTHONPATH": str(unpacked)}
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.stdout.strip() == ascii(str(unpacked / "halfway" / "data" / "helsinki.osm.pbf")), done.stderr
