"""One scene, in random encodings, names, orders and parts, means the same by every way in."""

import csv
import json
import re
import shutil
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, fuse, north_up, read, write
from scene_forms import cloud_over, labelled, named

# A name, the bands from blue to the second shortwave one, the flags with a clear and a cloudy
# value, and the reflectance's scale, offset and fill.
FINE = [
    (
        "LC08_L2SP_1800{part}_20230524_20230601_02_T1_{layer}.TIF",
        "SR_B2 SR_B3 SR_B4 SR_B5 SR_B6 SR_B7",
        ("QA_PIXEL", 21824, 22280),
        (2.75e-5, -0.2, 0),
    ),
    (
        "LE07_L2SP_0420{part}_20230524_20230620_02_T2_{layer}.tif",
        "SR_B1 SR_B2 SR_B3 SR_B4 SR_B5 SR_B7",
        ("QA_PIXEL", 5440, 7440),
        (2.75e-5, -0.2, 0),
    ),
]
COARSE = [
    "MOD11A1.061_{layer}_doy2023144_aid0001.tif",
    "MYD11A1.006_{layer}_doy2023144000000_aid0007.tif",
    "MYD11A2.061_{layer}_20230524T000000_aid0001.tif",
]


def declaring(rng, scale, offset, fill):
    """The same encoding in GDAL's own terms, as CF attributes, or behind an HDF5 path."""
    prefix = rng.choice(["gdal", "", "HDFEOS_GRIDS_Grid_Data_Fields_Layer_"])
    if prefix != "gdal":
        items = {"scale_factor": scale, "add_offset": offset, "_FillValue": fill}
        return named(**{prefix + key: value for key, value in items.items()})

    def edit(dataset):
        band = dataset.GetRasterBand(1)
        band.SetScale(scale), band.SetOffset(offset), band.SetNoDataValue(fill)

    return edit


def write_parts(rng, folder, form, layers, edits, fill):
    """Whole, as tiles side by side, or as two scenes that are clipped to one box."""
    kind, cut = rng.choice(["whole", "tiles", "box"]), int(rng.integers(40, 70))
    paths = []
    for part, rows in enumerate([(0, 96)] if kind == "whole" else [(0, cut + 6), (cut, 96)], 31):
        for (layer, values), edit in zip(layers.items(), edits):
            own, top = values[slice(*rows)], rows[0]
            if kind == "box":
                own, top = np.full_like(values, fill if edit else 1), 0
                own[slice(*rows)] = values[slice(*rows)]
            grid = north_up(30, top=north_up(30)[3] - 30 * top)
            name = folder / form.format(part=part, layer=layer)
            paths.append(write(name, own, grid, dtype=np.int32, edit=edit))
    return kind, paths


def renamed(rng, folder):
    """Copies under names that tell nothing, with the table of the originals."""
    mmt.inspect(folder, "found.csv")
    with open("found.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    Path(f"{folder} renamed").mkdir()
    for row in rows:
        part = re.search(r"_\d{4}(3\d)_", row["path"])
        name = f"p{part[1] if part else ''} {rng.integers(1e6):x}z.tif"
        shutil.copy(row["path"], f"{folder} renamed/{name}")
        row["path"] = name
    with open(f"{folder} renamed/scenes.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=rng.choice([",", ";"]))
        writer.writeheader(), writer.writerows(rows)
    return f"{folder} renamed/scenes.csv"


def as_item(folder, paths):
    assets = {f"asset {n}": {"href": Path(path).name} for n, path in enumerate(paths)}
    facts = {"datetime": "2023-05-24T00:00:00Z"}
    item = {"stac_version": "1.0.0", "id": Path(paths[0]).stem, "properties": facts}
    Path(folder, "item.json").write_text(json.dumps({**item, "assets": assets}))
    return f"{folder}/item.json"


@pytest.mark.parametrize("seed", range(4))
def test_layers_downloads_tables_items_and_arrays_agree(scene, seed):
    rng = np.random.default_rng(seed)
    form, names, (flags, clear, cloudy), (scale, offset, fill) = FINE[seed % len(FINE)]
    cloud, coarse_cloud = cloud_over(*rng.integers(4, 60, 2)), rng.random((24, 28)) < 0.03
    stored = np.round((scene.fine / 400 - offset) / scale).astype(int)
    kelvin = np.round(scene.coarse[0] / 0.02).astype(int)
    expected = fuse(
        write("ci.tif", np.where(cloud, np.nan, stored * scale + offset)),
        write(
            "mi.tif", np.where(coarse_cloud, np.nan, kelvin * 0.02), 120, edit=named(psf_width=1)
        ),
    )
    stored, kelvin = (
        np.where(cloud, stored + 9000, stored),
        np.where(coarse_cloud, kelvin - 900, kelvin),
    )
    quality, qc = np.where(cloud, cloudy, clear), np.where(coarse_cloud, 2, 65)

    Path("fine").mkdir(), Path("coarse").mkdir()
    edits = [declaring(rng, scale, offset, fill) for _ in stored] + [None]
    layers = {**dict(zip(names.split(), stored)), flags: quality}
    kind, ci = write_parts(rng, Path("fine"), form, layers, edits, fill)
    name = "coarse/" + rng.choice(COARSE)
    mi = [
        write(
            name.format(layer="LST_Day_1km"),
            kelvin,
            120,
            dtype=np.uint16,
            edit=declaring(rng, 0.02, 0, 0),
        ),
        write(name.format(layer="QC_Day"), qc, 120, dtype=np.uint8),
    ]
    # The flags and the parts may come anywhere. The bands' own order seeds the classes.
    ci.sort(
        key=lambda path: (
            rng.random() * 6
            if flags in path
            else names.split().index(path[-9:-4]) + rng.random() / 2
        )
    )
    mi = list(rng.permutation(mi))

    log = Log()
    assert_same(fuse(ci, mi, feedback=log), expected)
    assert_same(fuse("fine", "coarse", feedback=log), expected)
    if kind == "whole":
        mmt.sharpenproduct(mi[0], "product.tif", fine_product=rng.choice(ci), feedback=log)
        assert_same(read("product.tif"), expected)
    tables, forms = [renamed(rng, side) for side in ("fine", "coarse")], {}
    if kind == "whole":
        forms["items"] = as_item("fine", ci), as_item("coarse", mi)
    forms.update(layers=(ci, mi), downloads=("fine", "coarse"), tables=tables)
    for form, inputs in forms.items():
        mmt.timeseries(*inputs, form, transfer="direct", feedback=log)
        assert_same(read(f"{form}/fused_2023-05-24.tif"), expected)
        if form in ("items", "tables"):
            assert_same(fuse(*inputs, feedback=log), expected)
            mmt.cascade(*inputs, "cascade.tif", feedback=log)
            assert_same(read("cascade.tif"), expected)
        if form != "layers":
            mmt.sharpenproduct(inputs[1], "product.tif", fine_product=inputs[0], feedback=log)
            assert_same(read("product.tif"), expected)
            mmt.season(*inputs[::-1], f"{form} season", feedback=log)
            assert_same(read(f"{form} season/fused_2023-05-24.tif"), expected)
    arrays = mmt.fuse_arrays(
        labelled(
            [*stored, quality],
            30,
            [*names.split(), flags],
            scales=(*[scale] * 6, 1),
            offsets=(*[offset] * 6, 0),
        ),
        labelled([qc, kelvin], 120, ["QC_Day", "LST_Day_1km"], scale_factor="0.02", psf_width=1),
        feedback=log,
    )
    assert_same(arrays.values.values, expected)
    assert not log.warnings
