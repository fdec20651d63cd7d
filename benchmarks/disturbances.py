"""What a fire, a cloud, a bad pixel or a useless layer costs the rest of a thermal scene."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import mmt_fusion
import numpy as np
from harness import Array, Case, Quiet, cases, print_table
from scipy.ndimage import distance_transform_edt, gaussian_filter

SEEDS = range(10, 14)
WIDTH, NOISE = 1.0, 0.02
FAR = 5  # MI pixels


class Trial:
    """A case's truth seen through a Gaussian PSF, to be disturbed in seeded ways."""

    def __init__(self, case: Case) -> None:
        self.ci, self.truth, self.ratio = case.ci.values, case.truth.values, case.ratio
        seen = self.seen(self.truth)
        self.noise = NOISE * seen.std()
        self.mi = seen + self.noise * np.random.default_rng(0).normal(size=seen.shape)
        self.clean = self.fused(self.ci, self.mi)

    def seen(self, values: Array) -> Array:
        def along(length: int) -> Array:
            centres = np.arange(length // self.ratio)[:, None] + 0.5
            weights = np.exp(-2 * (((np.arange(length) + 0.5) / self.ratio - centres) / WIDTH) ** 2)
            return weights / weights.sum(axis=1, keepdims=True)

        return along(values.shape[-2]) @ values @ along(values.shape[-1]).T

    @staticmethod
    def fused(ci: Array, mi: Array, **options: Any) -> Array:
        return np.asarray(mmt_fusion.fuse_arrays(ci, mi, feedback=Quiet(), **options).values)

    def rise(self, fused: Array, place: Array | None = None) -> float:
        far = np.s_[:] if place is None else distance_transform_edt(~place) > FAR * self.ratio
        after, before = (
            ((image - self.truth)[:, far] ** 2).mean() for image in (fused, self.clean)
        )
        return float(np.sqrt(after / before) - 1)

    def disc(self, rng: np.random.Generator, radius: float) -> Array:
        rows, columns = np.indices(self.ci.shape[1:])
        row, column = rng.uniform(0.1, 0.9, 2) * rows.shape
        return np.hypot(rows - row, columns - column) < radius

    def fire(self, rng: np.random.Generator) -> float:
        place = self.disc(rng, rng.uniform(1, 3.5))
        return self.rise(
            self.fused(self.ci, self.mi + self.seen(place * rng.uniform(100, 700))), place
        )

    def cloud(self, rng: np.random.Generator) -> float:
        place = self.disc(rng, np.sqrt(rng.uniform(0.02, 0.06) * self.truth.size / np.pi))
        return self.rise(
            self.fused(self.ci, self.mi - self.seen(place * rng.uniform(15, 45))), place
        )

    def bad_pixel(self, rng: np.random.Generator) -> float:
        spot = rng.permutation(self.mi.size).reshape(self.mi.shape[1:]) == 0
        mi = np.where(spot, rng.choice([0, 150, 400, 1000]), self.mi)
        return self.rise(self.fused(self.ci, mi), np.kron(spot, np.ones((self.ratio,) * 2)) > 0)

    def glint(self, rng: np.random.Generator) -> float:
        place = self.disc(rng, 2) | self.disc(rng, 2)
        bright = rng.choice([3, 10, 100]) * self.ci.max(axis=(1, 2), keepdims=True)
        return self.rise(self.fused(np.where(place, bright, self.ci), self.mi), place)

    def useless_layers(self, rng: np.random.Generator) -> float:
        noise = [
            gaussian_filter(rng.normal(size=self.ci.shape[1:]), s) for s in rng.uniform(0, 12, 3)
        ]
        return self.rise(self.fused(np.concatenate([self.ci, noise]), self.mi))

    def wide_psf(self) -> float:
        return self.rise(self.fused(self.ci, self.mi, psf_width=1.3 * WIDTH))

    def noise_band(self) -> float:
        noise = np.random.default_rng(1).normal(self.mi.mean(), self.mi.std(), self.mi.shape)
        return self.rise(self.fused(self.ci, np.concatenate([self.mi, noise]))[:-1])

    def in_a_sea(self) -> float:
        """A square of the land as 3 % of the scene, scored from 3 MI pixels inland."""
        rng, ratio = np.random.default_rng(0), self.ratio
        side = min(*self.ci.shape[1:], 240) // ratio * ratio
        whole, corner = int(5.8 * side) // ratio * ratio, 2 * side
        land, land_truth = self.ci[:, :side, :side], self.truth[:, :side, :side]
        ci = np.percentile(land, 1, axis=(1, 2), keepdims=True)
        ci = ci + NOISE * land.std((1, 2), keepdims=True) * rng.normal(size=(len(ci), whole, whole))
        truth = 20 * gaussian_filter(rng.normal(size=(1, whole, whole)), (0, 40, 40))
        truth += np.percentile(land_truth, 2)
        island = np.s_[:, corner : corner + side, corner : corner + side]
        ci[island], truth[island] = land, land_truth

        def fused(fine: Array, values: Array) -> Array:
            mi = self.seen(values)
            return self.fused(fine, mi + self.noise * rng.normal(size=mi.shape), detect_fill=False)

        inland = np.s_[:, 3 * ratio : -3 * ratio, 3 * ratio : -3 * ratio]
        errors = (own - land_truth for own in (fused(ci, truth)[island], fused(land, land_truth)))
        amid, alone = (np.sqrt((error[inland] ** 2).mean()) for error in errors)
        return float(amid / alone - 1)

    def beside(self, other: Trial) -> float:
        """The other scene is repeated to fit. One from another sensor gets this one's scale."""
        height, width = self.ci.shape[1:]
        bands = np.resize(np.arange(len(other.ci)), len(self.ci))
        ci, truth = (
            np.pad(part, ((0, 0), (0, height), (0, width)), "symmetric")[:, :height, :width]
            for part in (other.ci[bands], other.truth)
        )
        if not 0.25 < ci.std() / self.ci.std() < 4:
            mean, spread = ci.mean((1, 2), keepdims=True), ci.std((1, 2), keepdims=True)
            ci = (ci - mean) / spread * self.ci.std((1, 2), keepdims=True)
            ci += self.ci.mean((1, 2), keepdims=True)
        mi = self.seen(np.concatenate([self.truth, truth], axis=2))
        mi += self.noise * np.random.default_rng(1).normal(size=mi.shape)
        own = self.mi.shape[2] - FAR + 2
        mi[..., :own] = self.mi[..., :own]
        fused = self.fused(np.concatenate([self.ci, ci], axis=2), mi)[..., :width]
        return self.rise(fused, np.indices((height, width))[1] == width - 1)


def row(name: str, trials: Mapping[str, Trial]) -> list[object]:
    trial = trials[name]
    kinds = trial.fire, trial.cloud, trial.bad_pixel, trial.glint, trial.useless_layers
    worst = [max(kind(np.random.default_rng(seed)) for seed in SEEDS) for kind in kinds]
    beside = [f"{trial.beside(other):+.1%}" for other in trials.values() if other is not trial]
    rises = *worst, trial.wide_psf(), trial.noise_band(), trial.in_a_sea()
    return [name, *(f"{rise:+.1%}" for rise in rises), ", ".join(beside)]


if __name__ == "__main__":
    thermal = {case.name: Trial(case) for case in cases() if case.name.startswith("thermal")}
    print_table(
        "Rise in RMSE away from a disturbance",
        [
            "case",
            *("fire", "cloud", "bad pixel", "glint", "useless layers"),
            "PSF 30 % too wide",
            "a band of noise",
            "3 % of a sea",
            "beside each other case",
        ],
        (row(name, thermal) for name in thermal),
    )
