"""In every sharpening job, a gap changes the clear pixels by little, and far ones hardly."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import mmt_fusion as mmt
import numpy as np
import pytest
import season_layouts as layouts
from helpers import degrade, read, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from scipy.ndimage import distance_transform_edt, gaussian_filter

SIDE, RATIO = 160, 8
PIXEL = 30 * RATIO
BANDS = [(660, 60), (830, 120), (1650, 200)]
FIRST, SECOND = date(2023, 6, 1), date(2023, 6, 9)


class Pair(NamedTuple):
    fine: np.ndarray
    coarse: np.ndarray
    earlier: np.ndarray
    """The coarse image of the fine one's day."""

    def files(self):
        return (
            write(f"fine_{FIRST}.tif", self.fine, wavelengths=BANDS),
            write(f"coarse_{SECOND}.tif", self.coarse, PIXEL, wavelengths=BANDS),
        )

    def downloads(self, days):
        """The gaps are clouds in the quality layers."""

        def parts(values):
            return 1e4 * np.nan_to_num(values, nan=0.3), np.isnan(values[0])

        layouts.hls("fine", FIRST, *parts(self.fine), places=(2, 3, 4))
        for day, values in days.items():
            layouts.modis_reflectance("coarse", day, *parts(values), (2, 3, 4), PIXEL)


def patches(rng, side, scale, share):
    field = gaussian_filter(rng.normal(size=(side, side)), scale)
    return field > np.quantile(field, 1 - share)


def lakeland(seed):
    """Black lakes among fields. By the coarse image's day, the water has fallen even darker."""
    rng, ground = np.random.default_rng(seed), landscape(SIDE, seed)[0][2:5]
    water = patches(rng, SIDE, 4, 0.2)
    before, after = np.where(water, 0.02, ground), np.where(water, 0.002, 0.9 * ground)
    coarse = [degrade(own, RATIO, 0.45) * rng.normal(1, 0.01, (20, 20)) for own in (after, before)]
    return Pair(before, *coarse), rng


def with_gaps(pair, rng, side):
    """Cloud over a third of the image's west. Returns where it lies, on the fine grid."""
    values = getattr(pair, side)
    length = values.shape[1]
    cloud = patches(rng, length, length / 16, 0.35) & (np.arange(length) < length / 2)
    hidden = np.kron(cloud, np.ones((SIDE // length,) * 2, bool))
    return pair._replace(**{side: np.where(cloud, np.nan, values)}), hidden


def layers(job, **options):
    return lambda pair: read(job(*pair.files(), "out.tif", **options)["OUTPUT"])


def stages(pair):
    ci, mi = pair.files()
    # Refitted, hard classes would move everywhere. So the clear image's are kept.
    saved = Path("../classes.json")
    mmt.classify(ci, "classes.tif", **{"model" if saved.exists() else "output_model": saved})
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    return read(mmt.reconstruct("classes.tif", "signals.tif", "out.tif")["OUTPUT"])


def product(pair):
    pair.downloads({SECOND: pair.coarse})
    coarse = next(Path("coarse").glob("*b01*"))
    return read(mmt.sharpenproduct(coarse, "out.tif", fine_product="fine")["OUTPUT"])[[0, 1, 3]]


def series(pair):
    ci, mi = pair.files()
    earlier = write(f"coarse_{FIRST}.tif", pair.earlier, PIXEL, wavelengths=BANDS)
    mmt.timeseries(ci, [earlier, mi], "out")
    return read(f"out/fused_{SECOND}.tif")


def season(pair):
    pair.downloads({FIRST: pair.earlier, SECOND: pair.coarse})
    mmt.season("coarse", "fine", "out")
    return read(f"out/fused_{SECOND}.tif")


JOBS = {
    "fuse": layers(mmt.fuse),
    "fuse, filled": layers(mmt.fuse, fill_gaps=True),
    "cascade": layers(mmt.cascade),
    **{name: layers(mmt.hyperfuse, method=name) for name in ("sfim", "sscn", "cnmf")},
    "stages": stages,
    "fuse_arrays": lambda pair: mmt.fuse_arrays(pair.fine, pair.coarse).values,
    "sharpenproduct": product,
    "timeseries": series,
    "season": season,
}
# In standard deviations of the scene: the RMS and the largest change beside a gap. Beside one in
# the fine image, a coarse pixel also measured ground that is unknown, so more must be allowed.
NEAR = {"coarse": (0.05, 0.4), "fine": (0.15, 1.7)}
FAR = 0.04


@pytest.mark.parametrize(("seed", "job"), list(enumerate([*JOBS, "fuse_arrays"])))
def test_a_gap_stays_local(seed, job, tmp_path, monkeypatch):
    def result(name, pair):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        return JOBS[job](pair)

    pair, rng = lakeland(seed)
    clear = result("clear", pair)
    for side, (usual, largest) in NEAR.items():
        cloudy, hidden = with_gaps(pair, rng, side)
        change = np.abs(result(side, cloudy) - clear) / clear.std(axis=(1, 2), keepdims=True)
        distance = distance_transform_edt(~hidden) / RATIO
        near, far = change[:, (distance > 0) & (distance < 1.5)], change[:, distance > 5]
        assert np.isfinite(change[:, ~hidden]).all() and min(near.size, far.size) > 3000
        assert np.sqrt((near**2).mean()) < usual and near.max() < largest, side
        assert np.sqrt((far**2).mean()) < FAR, side


@pytest.mark.parametrize("seed", range(2))
def test_a_masked_cloud_does_not_reach_the_water_through_the_psf(seed):
    pair, rng = lakeland(seed)
    cloud = patches(rng, SIDE, 10, 0.15)
    options = {"mask": cloud, "psf": "gaussian", "psf_width": 1.0}
    cloudy, clear = (
        mmt.fuse_arrays(pair.fine, degrade(ground, RATIO, 0.5), **options).values
        for ground in (np.where(cloud, 0.8, pair.fine), pair.fine)
    )
    assert np.nanmax(np.abs(cloudy - clear)) < 0.08 and np.nanmean(np.abs(cloudy - clear)) < 0.005
    footprint = np.kron(degrade(cloud[None] * 1.0, RATIO)[0] > 0.05, np.ones((RATIO, RATIO), bool))
    assert (np.isnan(clear[0]) == footprint | cloud).all() and np.isfinite(cloudy).mean() > 0.55


def test_sfim_has_no_spikes_over_black_and_noisy_water():
    pair, rng = lakeland(0)
    water = pair.fine[0] == 0.02
    truth = np.where(water, 0.001, pair.fine)
    fine, coarse = truth + rng.normal(0, 0.003, truth.shape), degrade(truth, 2)
    coarse += rng.normal(0, 0.003, coarse.shape)
    files = write("ci.tif", fine, wavelengths=BANDS), write("mi.tif", coarse, 60, wavelengths=BANDS)
    mmt.hyperfuse(*files, "out.tif", method="sfim", psf="box")
    assert np.abs(read("out.tif") - truth)[:, water].max() < 0.04
