import gzip
import sys
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio

import halfway
from halfway.loaders.elevation import files, rasters
from tests.drawing import draw
from tests.store.village import kept_file
from tests.terrain import climb, ramp, write_cells, write_raster

ROAD = draw("A---------B---------C", {"ABC": {}}, metres=100)
VRT = """<VRTDataset rasterXSize="360" rasterYSize="120"><SRS>EPSG:4326</SRS>
<GeoTransform>7.99, 0.001, 0, 50.01, 0, -0.001</GeoTransform>{}<VRTRasterBand dataType="Byte" band="1">
<SimpleSource><SourceFilename>{}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"""


def ascent_m(elevation, town=ROAD):
    return town.route("A", "C", elevation=elevation).ascent_m


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:3857", "EPSG:3035", "EPSG:31467", "EPSG:4258"])
def test_any_crs_gives_the_same_heights(tmp_path, crs):
    to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    west, south, east, north = to_crs.transform_bounds(7.99, 49.99, 8.04, 50.01)
    transform = rasterio.Affine((east - west) / 200, 0, west, 0, (south - north) / 100, north)
    column, row = np.meshgrid(np.arange(200) + 0.5, np.arange(100) + 0.5)
    lon, _ = to_crs.transform(west + transform.a * column, north + transform.e * row, direction="INVERSE")
    raster = write_cells(tmp_path / "a.tif", 100 * (lon - 8) / (ROAD["C"][1] - 8), crs=crs, transform=transform)
    assert ascent_m(raster) == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize("origin", [(-16.8, 179.99), (78.2, 15.6), (-30.0, 308.8)])
def test_anywhere_on_the_globe(tmp_path, origin):
    town = draw("A---------B---------C", {"ABC": {}}, metres=100, origin=origin)
    assert ascent_m(write_raster(tmp_path, ramp, origin=origin), town) == pytest.approx(100, abs=0.1)


@pytest.mark.parametrize(
    ("options", "metres"),
    [({"bands": {"units": "ft"}}, 30.48), ({"bands": {"scales": 0.1}}, 10), ({"crs": "EPSG:4326+6360"}, 30.48)],
)
def test_units_and_scales_are_read(tmp_path, options, metres):
    assert ascent_m(write_raster(tmp_path, ramp, **options)) == pytest.approx(metres, abs=0.05)


@pytest.mark.parametrize("name", ["N50E008.hgt", "n50e008.hgt.gz", "N50E008.SRTMGL3.hgt.zip", "a {b}!.zip"])
def test_an_srtm_tile_plain_or_packed(tmp_path, name):
    town, path = draw("A---------B---------C", {"ABC": {}}, metres=100, origin=(50.5, 8.5)), tmp_path / name
    tile = np.tile(3 * np.arange(1201), (1201, 1)).astype(">i2").tobytes()
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("__MACOSX/._N50E008.hgt", "")
            archive.writestr("tiles/N50E008.hgt", tile)
    else:
        path.write_bytes(gzip.compress(tile, 1) if name.endswith(".gz") else tile)
    assert ascent_m(path, town) == pytest.approx(3600 * (town["C"][1] - 8.5), abs=0.1)


def test_tiles_join_and_the_finest_goes_first(tmp_path):
    west = write_raster(tmp_path, ramp, "west #1?.tif", east=(-300, 1000))
    east = write_raster(tmp_path, ramp, "east.TIFF", east=(1000, 2300))
    coarse = write_raster(tmp_path, lambda *_: 7, "coarse.tif", cell=90)
    with zipfile.ZipFile(tmp_path / "east.zip", "w") as archive:
        archive.write(east, east.name)
    assert ascent_m([coarse, str(west), tmp_path / "east.zip"]) == pytest.approx(100, abs=0.1)


def test_only_the_windows_under_roads_are_read(tmp_path, monkeypatch):
    transform = rasterio.Affine(1e-5, 0, 7.9, 0, -1e-5, 50.1)
    shape = {"width": 20_000, "height": 20_000, "count": 1, "dtype": "int16"}
    options = {"crs": "EPSG:4326", "transform": transform, "tiled": True, "sparse_ok": True}
    rasterio.open(tmp_path / "large.tif", "w", driver="GTiff", **shape, **options).close()
    sizes, window = [], rasters._Raster.window
    monkeypatch.setattr(rasters._Raster, "window", lambda *given: sizes.append((w := window(*given)).size) or w)
    assert ascent_m(tmp_path / "large.tif") == 0
    assert 0 < sum(sizes) < 100_000


@pytest.mark.parametrize("name", ["disguised.tif", "N50E008.hgt"])
def test_a_vrt_in_disguise_is_refused(tmp_path, name):
    (tmp_path / name).write_text(VRT.format("", write_raster(tmp_path, ramp)))
    with pytest.raises(halfway.FileError, match="damaged, cut short, or not"):
        ascent_m(tmp_path / name)


def test_files_beside_a_raster_are_not_read(tmp_path):
    raster, zeros = write_raster(tmp_path, ramp), write_raster(tmp_path, lambda *_: 0, "zeros.tif")
    flags = '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
    (tmp_path / "heights.tif.msk").write_text(VRT.format(flags, zeros))
    with rasterio.open(raster) as plainly:
        assert plainly.read(1, masked=True).mask.all()
    (tmp_path / "heights.tif.aux.xml").write_text("<PAMDataset><GeoTransform>0,1,0,9,0,-1</GeoTransform></PAMDataset>")
    assert ascent_m(raster) == pytest.approx(100, abs=0.1)


def written(path, content):
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda at: at / "none.tif", "There is no file"),
        (lambda at: at, "is a folder"),
        (lambda _: "http://127.0.0.1/a.tif", "web address"),
        (lambda _: 7, "object of type int"),
        (lambda _: [], "is empty"),
        (lambda at: written(at / "a.vrt", b""), "must end in"),
        (lambda at: written(at / "a.tif", b""), "not a GeoTIFF"),
        (lambda at: written(at / "a.tif", write_raster(at, ramp).read_bytes()[:2000]), "cut short"),
        (lambda at: written(at / "N50E008.hgt", bytes(1000)), "not an SRTM tile"),
        (lambda at: written(at / "tile.hgt", bytes(1000)), "such as N43E007.hgt"),
        (lambda at: written(at / "a.zip", b"<html>"), "Cannot unpack"),
        (lambda at: written(at / "a.zip", b"PK\5\6" + bytes(18)), "holds no .tif"),
        (lambda at: write_raster(at, ramp, crs=None), "does not say where it lies"),
        (lambda at: write_raster(at, ramp, crs='LOCAL_CS["site",UNIT["metre",1]]'), "coordinate reference system"),
        (lambda at: write_raster(at, ramp, count=3, dtype="uint8"), "is a picture"),
        (lambda at: write_raster(at, lambda *_: -9999), "only voids"),
        (lambda at: write_raster(at, ramp, origin=(43, 7)), r"lies at latitude 50.00.*covers latitude 42.99"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, make, message):
    with pytest.raises((halfway.FileError, halfway.InputError), match=message):
        ascent_m(make(tmp_path))


def test_an_archive_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(halfway.FileError, match="Unpack it yourself"):
        ascent_m(written(tmp_path / "N50E008.hgt.gz", gzip.compress(bytes(2000))))


def test_without_rasterio_the_message_gives_the_command(tmp_path, monkeypatch):
    raster = write_raster(tmp_path, ramp)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    for module in ("load", "rasters"):
        monkeypatch.delitem(sys.modules, f"halfway.loaders.elevation.{module}", raising=False)
    with pytest.raises(halfway.InputError, match="pip install rasterio"):
        ascent_m(raster)


@pytest.mark.parametrize("most_hashed", [0, 10**9], ids=["large", "small"])
@pytest.mark.parametrize("is_prepared", [False, True])
def test_the_cache_follows_the_rasters(tmp_path, cache_dir, monkeypatch, is_prepared, most_hashed):
    monkeypatch.setattr(files, "_MOST_HASHED_BYTES", most_hashed)
    source = ROAD.write(tmp_path)
    if is_prepared:
        ROAD.load().save(source := tmp_path / "road.halfway")

    def loaded(elevation):
        return climb(halfway.load(source, elevation=elevation).route(ROAD["A"], ROAD["C"]))

    assert loaded(write_raster(tmp_path, ramp)) == pytest.approx((100, 0), abs=0.1)
    assert loaded(None) == (None, None)
    assert loaded(raster := write_raster(tmp_path, lambda *at: 300 - ramp(*at))) == pytest.approx((0, 100), abs=0.1)
    monkeypatch.setattr(rasters, "_Raster", None)
    assert loaded(raster) == pytest.approx((0, 100), abs=0.1)


def test_a_file_of_format_1_says_what_it_lacks(tmp_path):
    with pytest.raises(halfway.FileError, match=r"kept no tags.*Prepare the original map again"):
        halfway.load(kept_file(1), elevation=write_raster(tmp_path, ramp))
