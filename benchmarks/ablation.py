"""What each rule of the default method earns: the RMSE without it, over the RMSE with it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from functools import cache
from multiprocessing import Pool
from typing import Any, NamedTuple
from unittest.mock import patch

import mmt_fusion
import numpy as np
from disturbances import Trial
from harness import Array, Case, Quiet, cases, geometric_mean, print_table
from robustness import clouds
from scipy.ndimage import distance_transform_edt, gaussian_filter

PLUGIN = "mmt_fusion.mmt_plugin"
RED_AND_INFRARED = {"thermal-etm-pennsylvania": (2, 3), "thermal-tm-montana": (2, 3)}


def _no_outliers(patches: Any) -> list[Array]:
    return [np.zeros(weight.shape, bool) for _, weight, _ in patches]


def _everything(pixels: Array) -> Array:
    return np.ones(pixels.shape[1], bool)


# For each rule, the names that are replaced to switch it off.
RULES: Mapping[str, Mapping[str, Any]] = {
    "Extra blur": {"core.adaptive.blur.LARGEST_BLUR": 0},
    "Optical filters": {"core.adaptive.optical.LARGEST_RATIO": 0},
    "Moving-window steps": {"core.adaptive.model.LocalSteps.take": lambda *_: None},
    "Interaction terms": {"core.adaptive.model.INTERACTION_SCALE": 0},
    "Regional fit": {"core.adaptive.regression.REGIONAL_RIDGES": ()},
    "Roughness penalty": {"core.adaptive.fit.ROUGHNESS_SHARE": 0},
    "Noise removal": {"core.adaptive.noise.BEST_MULTIPLE": 0},
    "Nugget for jitter": {"core.adaptive.kriging.JITTER_NUGGET": 0},
    "Small shifts left": {"core.adaptive.blur.NEGLIGIBLE_SHIFT": 1e-3},
    "Second PSF fit, wider high-pass": {"pipeline.steps.sensor.JITTERY": 1},
    "PSF fit by region": {"core.psf.estimate.CLEARLY_LESS": 0},
    "PSFs by band": {"core.psf.choice.MOST_GROUPS": 1},
    "Outliers left out of the PSF": {"core.psf.estimate.outliers": _no_outliers},
    "Outliers left out of the regression": {"core.adaptive.fit.outliers": _no_outliers},
    "Extreme values left out": {
        "core.spectral.spectra.within_bulk": _everything,
        "pipeline.classify.within_bulk": _everything,
    },
    "Weights by local residual": {"core.adaptive.model.RESIDUAL_FLOOR": 1e9},
    "Contradicted detail held back": {"core.adaptive.model.CONTRADICTED": 1e9},
    "Anomalies spread apart": {"core.adaptive.model.oddness": np.zeros_like},
    "Prediction beside gaps": {"core.adaptive.model.AdaptiveModel._mend_near_gaps": lambda *_: 0},
}


class Scene(NamedTuple):
    ci: Array
    mi: Array
    truth: Array
    """NaN where it is not scored."""
    options: Mapping[str, Any] = {}
    unbiased: bool = False

    def rmse(self) -> float:
        fused = mmt_fusion.fuse_arrays(
            self.ci, self.mi, verdict=False, feedback=Quiet(), **self.options
        )
        error = fused.values - self.truth
        return float(np.sqrt(np.nanmean((error - self.unbiased * np.nanmean(error)) ** 2)))


def as_given(case: Case, unbiased: bool = False) -> Scene:
    fine, coarse = case.ci.transform, case.mi.transform
    offset = (coarse[3] - fine[3]) / fine[5], (coarse[0] - fine[0]) / fine[1]
    options = {"ratio": case.ratio, "offset": offset}
    return Scene(case.ci.values, case.mi.values, case.truth.values, options, unbiased)


def disturbed(trial: Trial, seed: int) -> Iterator[Scene]:
    """A fire and a missed cloud, scored away from them; then glint, gaps, and a noisy MI."""
    rng, ci, mi, truth = np.random.default_rng(seed), trial.ci, trial.mi, trial.truth

    def away(place: Array) -> Array:
        return np.where(distance_transform_edt(~place) > 2 * trial.ratio, truth, np.nan)

    fire, cloud, glint = trial.disc(rng, 2.5), trial.disc(rng, 25), trial.disc(rng, 2)
    yield Scene(ci, mi + trial.seen(400 * fire), away(fire))
    yield Scene(ci, mi - trial.seen(30 * cloud), away(cloud))
    yield Scene(np.where(glint, 30 * ci.max(), ci), mi, truth)
    hidden = clouds(ci.shape[1:], 1.5 * trial.ratio, 1), clouds(mi.shape[1:], 1.5, 2)
    yield Scene(np.where(hidden[0], np.nan, ci), np.where(hidden[1], np.nan, mi), truth)
    yield Scene(ci, mi + 5 * trial.noise * rng.normal(size=mi.shape), truth)


def mosaic(trials: list[Trial], count: int) -> Scene:
    """Unlike landscapes in a `count` x `count` pattern, each with the same mean and spread."""
    side = min(min(trial.ci.shape[1:]) for trial in trials) // 4 * 4

    def tile(place: int, name: str) -> Array:
        values = getattr(trials[place % len(trials)], name)[:6, :side, :side]
        values = (values - values.mean((1, 2), keepdims=True)) / values.std((1, 2), keepdims=True)
        return np.rot90(values, place // len(trials), (1, 2))

    ci, truth = (
        np.block(
            [[tile(row // 2 + column, name) for column in range(count)] for row in range(count)]
        )
        for name in ("ci", "truth")
    )
    mi = trials[0].seen(truth)
    return Scene(ci, mi + 0.02 * np.random.default_rng(0).normal(size=mi.shape), truth)


def reversed_half(trial: Trial) -> Scene:
    """The same ground twice, once warm where it was cold, as by night or over a wet soil."""
    side = trial.ci.shape[2] // trial.ratio * trial.ratio
    ci, truth = trial.ci[..., :side], trial.truth[..., :side]
    truth = np.concatenate([truth, 2 * truth.mean() - truth[..., ::-1]], axis=2)
    return Scene(np.concatenate([ci, ci[..., ::-1]], axis=2), trial.seen(truth), truth)


def by_ndvi(trial: Trial, bands: tuple[int, int]) -> Iterator[Scene]:
    """Small crops with one guide, as in most thermal sharpening."""
    red, infrared = trial.ci[list(bands)]
    ndvi, side = ((infrared - red) / (infrared + red))[None], 24 * trial.ratio
    for top, left in ((0, 0), (0, 1), (1, 0), (1, 1), (0.5, 0.5)):
        row, column = (int(at * (n - side)) for at, n in zip((top, left), ndvi.shape[1:]))
        crop = np.s_[:, row : row + side, column : column + side]
        yield Scene(ndvi[crop], trial.seen(trial.truth[crop]), trial.truth[crop])


def by_pan(case: Case) -> Iterator[Scene]:
    """A noisy pan band that also sees a part of the spectrum that the MI lacks."""
    bands = case.truth.values[:: len(case.truth.values) // 7 + 1, :240, :240]
    pan = (bands / bands.std(axis=(1, 2), keepdims=True)).mean(axis=0, keepdims=True)
    pan += 0.05 * pan.std() * np.random.default_rng(0).normal(size=pan.shape)
    truth = bands[:-1, : pan.shape[1] // 4 * 4, : pan.shape[2] // 4 * 4]
    mi = gaussian_filter(truth, (0, 1.6, 1.6)).reshape(len(truth), -1, 4, truth.shape[2] // 4, 4)
    yield Scene(pan[:, : truth.shape[1], : truth.shape[2]], mi.mean(axis=(2, 4)), truth)


@cache
def scene_sets() -> dict[str, list[Scene]]:
    every = [case for case in cases() + cases("more-cases") if "apex" not in case.name]
    thermal = {c.name: Trial(c) for c in cases() if c.name.startswith("thermal")}
    landsat = [trial for trial in thermal.values() if len(trial.ci) >= 6]
    return {
        "thermal": [as_given(c) for c in every if c.name.startswith(("thermal", "terrain"))],
        "optical": [as_given(c) for c in every if not c.name.startswith(("thermal", "terrain"))],
        "pan": [s for c in every if len(c.truth.values) > 3 for s in by_pan(c)],
        "real MODIS": [as_given(case, True) for case in cases("modis-aster")[::4]],
        "NDVI guide": [s for n, b in RED_AND_INFRARED.items() for s in by_ndvi(thermal[n], b)],
        "mixed and large": [
            mosaic(landsat, 2),
            mosaic(landsat[::-1], 5),
            reversed_half(landsat[0]),
        ],
        "disturbed": [s for seed, t in enumerate(landsat) for s in disturbed(t, seed)],
    }


def errors(rule: str) -> list[Array]:
    sets = scene_sets()
    with ExitStack() as stack:
        for name, value in RULES.get(rule, {}).items():
            stack.enter_context(patch(f"{PLUGIN}.{name}", value))
        return [np.array([scene.rmse() for scene in own]) for own in sets.values()]


if __name__ == "__main__":
    rules = [rule for rule in RULES if any(word in rule for word in sys.argv[1:] or [""])]
    names = list(scene_sets())
    with Pool(2) as pool:
        found = pool.imap(errors, ["", *rules])
        whole = next(found)
        ratios = ([a / b for a, b in zip(own, whole)] for own in found)
        print_table(
            "RMSE without a rule, over that with it: the mean, and the largest",
            ["without", *names],
            (
                [rule, *(f"{geometric_mean(part):.3f} ({part.max():.2f})" for part in own)]
                for rule, own in zip(rules, ratios)
            ),
        )
