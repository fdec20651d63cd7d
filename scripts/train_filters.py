"""Train the network that predicts an optical pair's filters, and write its weights.

    train_filters.py FOLDER

Pairs are simulated from the public imagery of SOURCES, which has only two of the accuracy cases.
For each, the squared error is approximated by a quadratic in the filters' parameters, which FOLDER
keeps so that a second training needs no fusion. The network minimises those errors' mean logarithm.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from multiprocessing import Pool
from pathlib import Path
from typing import Any, Callable, NamedTuple
from unittest.mock import patch

import mmt_fusion
import numpy as np
from harness import DATA, Array, Quiet, Raster
from mmt_fusion.mmt_plugin.core import interpolation
from mmt_fusion.mmt_plugin.core.adaptive import blur, optical
from mmt_fusion.mmt_plugin.core.filters import inside_mean
from mmt_fusion.mmt_plugin.core.nesting import Nesting
from mmt_fusion.mmt_plugin.core.psf.model import Psf
from mmt_fusion.mmt_plugin.core.window import Window
from mmt_fusion.mmt_plugin.pipeline.sharpening import sharpen
from mmt_fusion.mmt_plugin.pipeline.steps import reconstruct_adaptive
from scipy.ndimage import gaussian_filter, shift
from scipy.optimize import minimize

PAIRS, HIDDEN, MOST_COMPONENTS, RIM = 1100, 24, 6, 3
# Chosen by cross-validation over the sources. The CI's slopes also tell one scene from another, so
# they get more noise.
DECAY, JITTER, SLOPE_JITTER, SLOPES, COPIES = 1e-3, 0.15, 0.7, (12, 13), 4
CREDIT = (
    "Trained on simulated pairs from Landsat (USGS), HLS (NASA), AVIRIS (NASA JPL) and modified "
    "Copernicus Sentinel-2 data"
)
# The files of each image, in order of wavelength.
SOURCES = (
    [f"products/hls-s30-v2/*.{band}.tif" for band in ("B02", "B03", "B04", "B8A", "B11", "B12")],
    [f"real/landsat5-flathead/*_B{band}.TIF" for band in (1, 2, 3, 4, 5, 7)],
    [f"products/sentinel2-cogs/*/B{n:0>2}.tif" for n in (2, 3, 4, 8, 5, 6, 7, "8A", 11, 12)],
    ["series/real-series-cia-summer/fine_2002-01-12.tif"],
    ["series/real-series-cia-summer/fine_2001-11-25.tif"],
    ["series/real-series-boreas/fine_2001-07-11.tif"],
    ["series/series-gwydir-flood/fine_2004-11-26.tif"],
    ["real/karoo/sentinel2_b432_byte.tif"],
    ["cuprite/truth.tif"],
    ["cases/swir-etm-pennsylvania/ci.tif", "cases/swir-etm-pennsylvania/truth.tif"],
    ["cases/hyper-aviris-jasper/truth.tif"],
)


class Example(NamedTuple):
    """Its squared error is `errors[0] + d·slope + d·curvature·d`, with d = outputs - at."""

    inputs: Array
    at: Array
    slope: Array
    curvature: Array
    errors: Array
    """At `at`, and with no filter."""


def degraded(image: Array, ratio: int, psf: Psf) -> Array:
    coarse = Window(0, image.shape[1] // ratio, 0, image.shape[2] // ratio)
    operator = psf.degrade(Nesting.aligned(ratio), coarse)
    operator = operator.limited(Window(0, image.shape[1], 0, image.shape[2]))
    return operator(image.astype(np.float32)) / operator.totals().astype(np.float32)


@cache
def source(number: int) -> Array:
    """Bands of a finer size are reduced to the coarsest, as in Wald's protocol."""
    parts = [Raster.read(next(DATA.glob(name))).values for name in SOURCES[number]]
    rows = min(len(part[0]) for part in parts)
    parts = [p if len(p[0]) == rows else degraded(p, 2, Psf("gaussian", 0.52)) for p in parts]
    image = np.concatenate(parts)
    return np.where(image.any(axis=0), image, np.nan)


def crop(image: Array, side: int, random: np.random.Generator) -> Array:
    """One without gaps, in which every band varies."""
    while True:
        top, left = (random.integers(size - side + 1) for size in image.shape[1:])
        if (found := image[:, top : top + side, left : left + side]).std(axis=(1, 2)).min() > 0:
            return found


def guide_and_truth(image: Array, random: np.random.Generator) -> tuple[Array, Array]:
    """A pan band, broad bands of the same spectrum, or other bands than the truth's."""
    if len(image) > 10:
        image = image[np.sort(random.choice(len(image), 10, replace=False))]
    count, kind = len(image), random.random()
    if kind < 0.5 and count > 3:
        fine = int(random.integers(max(count // 2 - 1, 2), min(count - 2, 4) + 1))
        order = np.arange(count) if random.random() < 0.6 else random.permutation(count)
        return image[order[:fine]], image[np.sort(order[fine:])]
    fine = 1 if kind < 0.72 else int(random.integers(2, min(count, 5)))
    mixes = random.dirichlet(np.full(count, 2.0 if fine == 1 else 0.3), fine)
    mixes[:, random.integers((count + 1) // 2, count + 1) + fine - 1 :] = 0
    truth = image[:-1] if count > 3 and random.random() < 0.3 else image
    return np.tensordot(mixes / image.std(axis=(1, 2)), image, 1), truth


def simulated(seed: int) -> tuple[Array, Array, Array, int, Array]:
    """A CI, MI and truth; their ratio; and each band's true sigma in MI pixels."""
    random, number = np.random.default_rng(seed), seed % len(SOURCES)
    image, ratio = source(number), int(random.choice([2, 2, 2, 2, 3, 4, 4, 4, 5, 6]))
    halved = 2 if min(image.shape[1:]) >= 290 and random.random() < 0.6 else 1
    side = min(max(96, 22 * ratio), min(image.shape[1:]) // halved) // ratio * ratio
    ci, truth = guide_and_truth(crop(image, side * halved, random), random)

    def blurred(values: Array, most: float) -> Array:
        return gaussian_filter(values, (0, *[random.uniform(0.3, most)] * 2))

    def noisy(values: Array, like: Array, share: float) -> Array:
        return values + share * like.std((1, 2), keepdims=True) * random.normal(size=values.shape)

    which, sensor = random.random(), random.random()
    if halved > 1:
        sigma = random.uniform(0.3, 0.5)
        wider = max(sigma + random.choice([0, random.normal(0.08, 0.1)]), 0.25)
        ci, truth = (degraded(v, 2, Psf("gaussian", s)) for v, s in ((ci, wider), (truth, sigma)))
    else:
        ci = blurred(ci, 0.7) if which < 0.25 else ci
        truth = blurred(truth, 0.6) if which > 0.85 else truth
    # Two real sensors never share their finest detail.
    unshared = random.choice([0, 0.15, 0.3, 0.5]) * random.uniform(0.5, 1.5, 2)
    ci, truth = (
        noisy(own, own - gaussian_filter(own, (0, 0.7, 0.7)), share)
        for own, share in zip((ci, truth), unshared)
    )
    # Either image may be the one that is out of place.
    offset = random.normal(0, 0.15, 2) if random.random() < 0.2 else np.zeros(2)
    mi_offset = tuple(2 * offset / ratio) if seed // len(SOURCES) % 3 else (0, 0)
    if offset.any() and not any(mi_offset):
        ci = shift(ci, (0, *offset), mode="reflect")
    sigmas = np.full(len(truth), random.uniform(*((0.42, 0.56) if sensor < 0.85 else (0.33, 0.7))))
    if sensor < 0.2 and len(truth) > 3:
        # As in Sentinel-2, the longest wavelengths are blurrier, in the truth as in the MI.
        sigmas[:-2], sigmas[-2:] = random.uniform(0.43, 0.5), random.uniform(0.52, 0.58)
        truth = np.concatenate([truth[:-2], blurred(truth[-2:], 0.55)])
    is_box = 0.75 < sensor < 0.85
    psfs = [
        Psf("box", 0, mi_offset) if is_box else Psf("gaussian", sigma, mi_offset)
        for sigma in sigmas
    ]
    mi = np.concatenate([degraded(band[None], ratio, psf) for band, psf in zip(truth, psfs)])
    spreads = np.array([psf.spread for psf in psfs]) * random.normal(1, 0.03)
    return ci, noisy(mi, truth, random.choice([0, 0.02])), truth, ratio, spreads


def examples(seed: int) -> Iterator[Example]:
    """One for each group of bands, from a fusion without filters."""
    ci, mi, truth, ratio, sigmas = simulated(seed)
    asked: list[tuple[Any, ...]] = []
    details: list[Any] = []
    signals: list[Any] = []
    statistics, smoothed, fits_of = (
        optical.statistics,
        reconstruct_adaptive._smoothed,
        sharpen.fits_of,
    )

    def noting(seen: list[Any], function: Callable[..., Any]) -> Callable[..., Any]:
        def noted(*given: Any) -> Any:
            seen.append(given)
            return function(*given)

        return noted

    def neutral(inputs: Array) -> optical.Filters:
        return optical.Filters.of(np.zeros((len(inputs), 4)))

    with (
        patch.multiple(optical, statistics=noting(asked, statistics), predicted_filters=neutral),
        patch.object(reconstruct_adaptive, "_smoothed", noting(details, smoothed)),
        patch.object(sharpen, "fits_of", noting(signals, fits_of)),
    ):
        mmt_fusion.fuse_arrays(ci, mi, ratio=ratio, verdict=False, feedback=Quiet())
    groups = zip(signals[0][0].parts, signals[0][0].record.groups, details)
    for (part, group, given), facts in zip((g for g in groups if g[2][1].tails), asked):
        detail, measured = smoothed(*given), group.sections(part)["measured"]
        values = np.nan_to_num(detail.read(detail.grid.window))
        error = error_of(values, measured.read(measured.grid.window), truth[group.bands], group)
        quadratic = approximated(error, min(len(values), MOST_COMPONENTS))
        for nominal in (None, float(sigmas[group.bands].mean())):
            inputs = statistics(facts[0], facts[1], nominal, facts[3], facts[4])
            yield Example(inputs[:MOST_COMPONENTS], *quadratic)


def error_of(detail: Array, measured: Array, truth: Array, group: Any) -> Callable[[Array], Array]:
    """Stage 4's error, as a function of the network's (Q, 4) outputs."""
    ratio, blend = len(truth[0]) // len(measured[0]), group.solution.blend
    loadings = np.array(blend.loadings, np.float32)
    fine, coarse = (Window(0, len(own[0]), 0, len(own[0, 0])) for own in (truth, measured))

    def error(outputs: Array) -> Array:
        filters, planes = optical.Filters.of(outputs), detail.copy()
        for plane, gain, *shape in zip(planes, *filters[1:]):
            plane[...] = gain * inside_mean(plane, *[optical.five_taps(*shape)] * 2)
        sensor = blur.sensor_psf(group.fit.psf, ratio, filters.sensor_variance)
        sensor = replace(sensor, shift=blend.sensor.shift)
        rest = np.nan_to_num(measured) - np.tensordot(loadings, degraded(planes, ratio, sensor), 1)
        kriging = interpolation.kriging(Nesting.aligned(ratio), fine, sensor, blend.nugget)
        outer = coarse.grown(8)
        rest = np.pad(rest, ((0, 0), (8, 8), (8, 8)), "symmetric")[kriging.source.within(outer)]
        result = np.tensordot(loadings, planes, 1) + kriging(rest)
        return (result - truth)[:, RIM:-RIM, RIM:-RIM].ravel()

    return error


def approximated(error: Callable[[Array], Array], count: int) -> tuple[Array, Array, Array, Array]:
    """The quadratic round a point that is one damped Gauss-Newton step from no filter."""
    at = np.zeros(4 * count)
    free = [place for place in range(4 * count) if place % 4 < 3 or place == 3]
    plain = error(at.reshape(-1, 4))
    for is_last in (False, True):
        here, jacobian = error(at.reshape(-1, 4)), np.zeros((len(at), len(plain)))
        for place in free:
            step = -0.04 * (np.arange(len(at)) == place)
            jacobian[place] = (here - error((at + step).reshape(-1, 4))) / 0.04
        curvature, slope = jacobian @ jacobian.T, 2 * jacobian @ here
        if not is_last:
            damping = 0.02 * (here @ here) * np.eye(len(at))
            at = np.clip(-np.linalg.solve(curvature + damping, slope / 2), -0.8, 0.8)
    return at, slope, curvature, np.array([here @ here, plain @ plain])


def stored(job: tuple[Path, int]) -> list[Example]:
    path = job[0] / f"{job[1]}.npz"
    if not path.exists():
        np.savez(path, *(part for example in examples(job[1]) for part in example))
    parts = list(np.load(path).values())
    return [Example(*parts[start : start + 5]) for start in range(0, len(parts), 5)]


def padded(found: Sequence[Example]) -> Example:
    """Side by side, each with the most components, and relative to its error without a filter."""

    def grown(example: Example) -> Iterator[Array]:
        missing, scale = MOST_COMPONENTS - len(example.inputs), example.errors[1]
        yield np.pad(example.inputs, ((0, missing), (0, 0)), "edge")
        yield np.pad(example.at, (0, 4 * missing))
        yield from (np.pad(own / scale, (0, 4 * missing)) for own in example[2:4])
        yield example.errors / scale

    return Example(*map(np.array, zip(*map(grown, found))))


def errors(weights: Mapping[str, Array], data: Example) -> tuple[Array, Array, Array]:
    """Each example's squared error, its gradient by the outputs, and the hidden layer."""
    outputs, hidden = optical.network(weights, data.inputs.reshape(-1, data.inputs.shape[2]))
    step = outputs.reshape(data.at.shape) - data.at
    bent = np.einsum("nij,nj->ni", data.curvature, step)
    return data.errors[:, 0] + ((data.slope + bent) * step).sum(1), data.slope + 2 * bent, hidden


def trained(data: Example, seed: int = 0) -> dict[str, Array]:
    """Noise on the inputs and weight decay keep the network smooth beyond the training scenes."""
    random, rows = np.random.default_rng(seed), data.inputs.reshape(-1, data.inputs.shape[2])
    fixed = {"mean": rows.mean(axis=0), "spread": rows.std(axis=0) + 1e-3}
    data = Example(*(np.concatenate([part] * COPIES) for part in data))
    jitter = np.where(np.isin(range(rows.shape[1]), SLOPES), SLOPE_JITTER, JITTER)
    noise = jitter * fixed["spread"] * random.normal(size=data.inputs.shape)
    data = data._replace(inputs=data.inputs + noise)
    scaled = ((data.inputs - fixed["mean"]) / fixed["spread"]).reshape(-1, rows.shape[1])
    scaled = np.clip(scaled, -optical.FARTHEST, optical.FARTHEST)
    shapes = {"first": (rows.shape[1], HIDDEN), "first_bias": (HIDDEN,)}
    shapes |= {"second": (HIDDEN, 4), "second_bias": (4,)}
    ends = np.cumsum([np.prod(shape) for shape in shapes.values()])

    def unpacked(flat: Array) -> dict[str, Array]:
        parts = zip(shapes, np.split(flat, ends[:-1]))
        return {**fixed, **{name: part.reshape(shapes[name]) for name, part in parts}}

    def loss(flat: Array) -> tuple[float, Array]:
        weights = unpacked(flat)
        squares, gradient, hidden = errors(weights, data)
        # The constant keeps a few pairs whose error can nearly vanish from deciding.
        outer = (gradient / (squares + 0.5)[:, None]).reshape(-1, 4) / len(squares)
        inner = outer @ weights["second"].T * (1 - hidden**2)
        parts = scaled.T @ inner, inner.sum(axis=0), hidden.T @ outer, outer.sum(axis=0)
        slope = np.concatenate([part.ravel() for part in parts]) + 2 * DECAY * flat
        return np.log(squares + 0.5).mean() + DECAY * flat @ flat, slope

    start = random.normal(0, 0.05, ends[-1])
    return unpacked(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 400}).x)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with Pool() as pool:
        found = pool.map(stored, [(folder, seed) for seed in range(PAIRS)], 1)
    data = padded([example for own in found for example in own])
    weights = trained(data)
    print(
        f"RMSE over that with no filter: {np.exp(np.log(errors(weights, data)[0]).mean() / 2):.3f}"
    )
    lines = (f'"{name}": {own.round(5).tolist()}' for name, own in weights.items())
    text = f'{{"credit": {json.dumps(CREDIT)}, "weights": {{\n' + ",\n".join(lines) + "\n}}\n"
    optical.WEIGHTS.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
