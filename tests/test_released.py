"""What was released keeps working. Add to tests/released/; never change what is there."""

import json
import shutil
from pathlib import Path

import mmt_fusion as mmt
import pytest
from helpers import assert_same, fuse, read
from record_release import public_names

RELEASED = Path(__file__).parent / "released"


def test_every_public_name_is_still_there(provider):
    names = public_names(provider.algorithms())
    for owner, listed in json.loads((RELEASED / "names.json").read_text()).items():
        assert set(listed.split(", ")) <= set(names[owner]), owner


@pytest.mark.parametrize("version", ["v1", "v2", "v3"])
@pytest.mark.parametrize("method", ["constrained", "adaptive"])
def test_stage_rasters(method, version):
    classes, shares, signals, fused = (
        RELEASED / f"{version}/{method}_{name}.tif"
        for name in ("classes", "shares", "signals", "fused")
    )
    assert_same(read(mmt.reconstruct(classes, signals, "out.tif")["OUTPUT"]), read(fused), 0.01)
    assert_same(
        read(
            mmt.contributions(classes, RELEASED / f"{version}/mi.tif", "shares.tif", psf="box")[
                "OUTPUT"
            ]
        ),
        read(shares),
        1e-5,
    )
    mmt.unmix(shares, RELEASED / f"{version}/mi.tif", "signals.tif", method=method)
    # The fit may improve from release to release; the file must still serve it.
    assert_same(read(mmt.reconstruct(classes, "signals.tif", "out.tif")["OUTPUT"]), read(fused), 3)


@pytest.mark.parametrize("method", ["constrained", "adaptive"])
def test_stored_signals_still_give_their_standard_error(method):
    classes, signals, errors = (
        RELEASED / f"v3/{method}_{name}.tif" for name in ("classes", "signals", "errors")
    )
    mmt.reconstruct(classes, signals, "out.tif", uncertainty="errors.tif")
    assert_same(read("errors.tif"), read(errors), 1e-4)


def test_stored_signals_keep_their_range():
    mmt.reconstruct(
        RELEASED / "v3/adaptive_classes.tif", RELEASED / "v3/shore_signals.tif", "o.tif"
    )
    assert_same(read("o.tif"), read(RELEASED / "v3/shore_fused.tif"), 1e-5)


def test_a_seasons_folder_opens_and_can_be_continued():
    shutil.copytree(RELEASED / "v3/season", "season")
    before = read("season/results/series.vrt")
    assert before.shape == (6, 48, 48)
    assert_same(before[2:4], read("season/results/fused_2023-06-05.tif"), 0)
    found = mmt.season("season/coarse", "season/fine", "season/results", uncertainty=True)
    assert found["DATES_FUSED"] + found["DATES_KEPT"] == 3
    assert_same(read("season/results/series.vrt"), before, 0.005)


@pytest.mark.parametrize("version", ["v1", "v2"])
@pytest.mark.parametrize("classifier", ["isodata", "som", "gmm"])
def test_classifiers(classifier, version):
    mmt.classify(
        RELEASED / f"{version}/ci.tif",
        "out.tif",
        class_type="memberships",
        model=RELEASED / f"{version}/{classifier}.json",
    )
    assert_same(read("out.tif"), read(RELEASED / f"{version}/{classifier}.tif"), 1e-4)


def test_stored_signals_say_what_they_cannot_give():
    stored = RELEASED / "v2/constrained_classes.tif", RELEASED / "v2/constrained_signals.tif"
    assert "unmix them again" in mmt.reconstruct(*stored, "out.tif")["VERDICT"]
    with pytest.raises(mmt.InputError, match=r"\[UNCERTAINTY\].*unmix them again"):
        mmt.reconstruct(*stored, "out.tif", uncertainty="errors.tif")


@pytest.mark.parametrize("version", ["v1", "v2", "v3"])
def test_stored_contributions_serve_the_default_solver(version):
    classes, shares, mi = (
        RELEASED / version / f"{name}.tif"
        for name in ("constrained_classes", "constrained_shares", "mi")
    )
    mmt.unmix(shares, mi, "signals.tif")
    mmt.reconstruct(classes, "signals.tif", "out.tif")
    options = {"class_type": "hard", "classes": 3, "psf": "box"}
    assert_same(read("out.tif"), fuse(RELEASED / version / "ci.tif", mi, **options), 0.1)
