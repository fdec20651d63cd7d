"""A packed file gives the values of a plain one, and each of its blocks is decoded once."""

import os
import zipfile
from collections import Counter
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from helpers import assert_same, fuse, fused_once, write
from mmt_fusion.mmt_plugin.files.reading import stored
from mmt_fusion.mmt_plugin.tools import running
from mmt_fusion.mmt_plugin.tools.catalogue import JOBS
from mmt_fusion.mmt_plugin.tools.inputs import precheck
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


@pytest.mark.skipif(not Path("/proc/self/fd").is_dir(), reason="counts Linux's open files")
def test_many_layers_keep_few_files_open(scene, monkeypatch):
    layers = [write(f"mi{index}.tif", scene.coarse + index, 120) for index in range(40)]
    counts, decode = [len(os.listdir("/proc/self/fd"))], stored._decoded

    def counted(*arguments):
        counts.append(len(os.listdir("/proc/self/fd")))
        return decode(*arguments)

    monkeypatch.setattr(stored, "_decoded", counted)
    found = fuse(scene.ci, layers, threads=1).mean(axis=(1, 2))
    assert np.diff(found) == pytest.approx(1, abs=0.01)
    assert max(counts) - counts[0] < 30


def test_the_check_before_a_run_stops_decoding(scene, monkeypatch):
    layers = [f"fine{number}.jp2" for number in (1, 2, 3)]
    for layer, band in zip(layers, scene.fine):
        plain = write("plain.tif", band[None], dtype=np.uint16)
        gdal.Translate(layer, plain, creationOptions=FORMS["jp2"])
    decode = mock.Mock(wraps=stored._block)
    monkeypatch.setattr(stored, "_block", decode)
    monkeypatch.setattr(precheck, "MOST_DECODING", 0)
    running.precheck(JOBS["fuse"], {"CI": layers, "MI": [scene.mi], "OUTPUT": "out.tif"})
    assert decode.call_count == 1
