"""A packed file gives the values of a plain one, and each of its blocks is decoded once."""

import zipfile
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from helpers import assert_same, fuse, fused_once, write
from mmt_fusion.mmt_plugin.files.reading import stored
from osgeo import gdal

FORMS = {
    "jp2": ["REVERSIBLE=YES", "QUALITY=100", "BLOCKXSIZE=64", "BLOCKYSIZE=64"],
    "strips.tif": ["COMPRESS=LZW", "BLOCKYSIZE=8"],
    "tiles.tif": [
        "COMPRESS=DEFLATE",
        "TILED=YES",
        "BLOCKXSIZE=32",
        "BLOCKYSIZE=48",
        "INTERLEAVE=BAND",
    ],
    "zip": [],
    "vrt": [],
}


@pytest.mark.parametrize("form", FORMS)
def test_each_block_is_decoded_once_in_little_memory(scene, form, monkeypatch):
    plain = write("plain.tif", np.tile(scene.fine, (2, 2)), dtype=np.uint16)
    mi, ci = write("mi.tif", np.tile(scene.coarse, (2, 2)), 120), f"ci.{form}"
    expected = fused_once(plain, mi)
    if form == "zip":
        with zipfile.ZipFile(ci, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(plain, "plain.tif")
        ci += "/plain.tif"
    else:
        gdal.Translate(ci, plain, creationOptions=FORMS[form])
    decoded, decode = Counter(), stored._block

    def counted(store, layer, block, numbers, kind, mask):
        decoded.update((block, number) for number in numbers)
        return decode(store, layer, block, numbers, kind, mask)

    monkeypatch.setattr(stored, "_block", counted)
    monkeypatch.setattr(stored, "GROUP_PIXELS", 1024)
    assert_same(fuse(ci, mi, memory=1, threads=3, tile_size=80), expected)
    assert set(decoded.values()) == {1} and sum(block.size for block, _ in decoded) == 6 * 192 * 224
    assert not list(Path().glob(".mmt-*"))
