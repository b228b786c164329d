"""A bad file gets one message that names it and the cause."""

import io
import struct
import sys
import zipfile
import zlib

import numpy as np
import OpenEXR
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from terrainview.errors import InputError, MachineError
from terrainview.formats.heightmap import SUFFIXES, read_heightmap
from terrainview.settings.heightmap import HeightmapOptions as Options

GROUND = np.random.default_rng(0).normal(size=(64, 64)).cumsum(0).cumsum(1).astype(np.float32)
CODES = (GROUND * 100 + 30_000).astype("<u2")
HEADER = "ncols {}\nnrows {}\nxllcorner 0\nyllcorner 0\ncellsize 5\nNODATA_value -1\n"


def zipped(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("N00E000.hgt", bytes(2 * 1201**2))


WRITERS = {
    "a.png": lambda path: Image.fromarray(CODES).save(path),
    "a.tif": lambda path: tifffile.imwrite(path, GROUND, rowsperstrip=8),
    "a.exr": lambda path: OpenEXR.File({}, {"Y": GROUND}).write(str(path)),
    "a.npy": lambda path: np.save(path, GROUND),
    "a.asc": lambda path: np.savetxt(
        path, GROUND, "%.2f", header=HEADER.format(64, 64), comments=""
    ),
    "a.r16": CODES.tofile,
    "a.r32": GROUND.tofile,
    "N00E000.hgt": lambda path: path.write_bytes(bytes(2 * 1201**2)),
    "N00E000.hgt.zip": zipped,
}


def refusal(path, options=None):
    with pytest.raises(InputError) as caught:
        read_heightmap(path, options or Options())
    assert path.name in str(caught.value) and "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("share", [0.003, 0.25, 0.5, 0.9])
def test_a_truncated_file(tmp_path, capfd, name, share):
    path = tmp_path / name
    WRITERS[name](path)
    read_heightmap(path)
    data = path.read_bytes()
    path.write_bytes(data[: int(share * len(data)) or 1])
    refusal(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.exr", "a.npy", "a.asc", "N00E000.hgt.zip"])
@given(st.integers(0, 200), st.binary(min_size=1, max_size=4))
def test_a_damaged_header_reads_or_is_refused(tmp_path, name, place, junk):
    path = tmp_path / name
    if not (whole := tmp_path / f"whole-{name}").exists():
        WRITERS[name](whole)
    data = whole.read_bytes()
    path.write_bytes(data[:place] + junk + data[place + len(junk) :])
    try:
        assert np.isfinite(read_heightmap(path).heights).all()
    except InputError as error:
        assert name in str(error)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_empty_file_and_one_that_is_something_else(tmp_path, suffix):
    path = tmp_path / f"map{suffix}"
    path.touch()
    assert "empty" in refusal(path)
    path.write_text("<html>Not found</html>\n")
    refusal(path)


@pytest.mark.parametrize(("side", "cause"), [(2_000_000, "limit"), (16_000, "too short")])
def test_a_png_that_claims_an_absurd_size(tmp_path, side, cause):
    WRITERS["a.png"](tmp_path / "a.png")
    data = (tmp_path / "a.png").read_bytes()
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    (tmp_path / "a.png").write_bytes(
        data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]
    )
    assert cause in refusal(tmp_path / "a.png")


def test_other_headers_that_claim_an_absurd_size(tmp_path):
    (tmp_path / "a.asc").write_text(HEADER.format(10**9, 10**9) + "1 2 3\n")
    assert "limit" in refusal(tmp_path / "a.asc")
    (tmp_path / "a.asc").write_text(HEADER.format(30_000, 30_000) + "1 2 3\n")
    assert "cut short" in refusal(tmp_path / "a.asc")
    header = io.BytesIO()
    fields = {"descr": "<f4", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(header, fields)
    (tmp_path / "a.npy").write_bytes(header.getvalue() + bytes(100))
    assert "shorter than its header" in refusal(tmp_path / "a.npy")
    tifffile.imwrite(tmp_path / "a.tif", GROUND)
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as tiff:
        for tag in ("ImageWidth", "ImageLength", "RowsPerStrip"):
            tiff.pages[0].tags[tag].overwrite(500_000)
    refusal(tmp_path / "a.tif")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ("-1 -1\n-1 -1", "only voids"),
        ("1 2\n3 four", "line 8: 'four'"),
        ("1,2\n3,4", "has 2 values"),
        ("1 2 3\n4 5 6", "has 6 values"),
    ],
)
def test_bad_values_in_a_text_grid(tmp_path, values, cause):
    (tmp_path / "a.asc").write_text(HEADER.format(2, 2) + values)
    assert cause in refusal(tmp_path / "a.asc")


@pytest.mark.parametrize(
    "array", [np.zeros(9), np.zeros((4, 4, 3)), np.zeros((1, 9)), np.array([["a"]]), np.array([{}])]
)
def test_an_array_that_is_no_grid(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    refusal(tmp_path / "a.npy")


def test_an_address_is_refused(tmp_path):
    for address in ((tmp_path / "other.tif").as_uri(), "/vsimem/other.tif"):
        with pytest.raises(InputError, match="only local files"):
            read_heightmap(address)


def test_options_and_sidecars_that_do_not_fit(tmp_path):
    CODES.tofile(tmp_path / "a.r16")
    assert "raw_size" in refusal(tmp_path / "a.r16", Options(raw_size=(100, 100)))
    assert "spacing" in refusal(tmp_path / "a.r16", Options(spacing=(1e-5, 1e-5)))
    (tmp_path / "a.r16.json").write_text('{"range": "high"}')
    assert "$.range" in refusal(tmp_path / "a.r16")
    WRITERS["a.png"](tmp_path / "b.png")
    assert "8-bit RGB" in refusal(tmp_path / "b.png", Options(encoding="terrarium"))


@pytest.mark.parametrize(("name", "library"), [("a.tif", "rasterio"), ("a.exr", "OpenEXR")])
def test_without_the_extra_the_message_names_the_command(tmp_path, monkeypatch, name, library):
    WRITERS[name](tmp_path / name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(MachineError, match="pip install"):
        read_heightmap(tmp_path / name)
