"""How the default method bears shifts, noise and clouds, and whether its errors are honest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from harness import Array, Case, cases, print_table
from scipy.ndimage import gaussian_filter
from scipy.stats import spearmanr

SHIFTS = ((0, 0.3), (0, -0.3), (0.3, 0), (-0.3, 0), (0.3, 0.3), (-0.3, -0.3))


def clouds(shape: tuple[int, ...], size: float, seed: int) -> Array:
    field = gaussian_filter(np.random.default_rng(seed).normal(size=shape), size, mode="wrap")
    return field > np.percentile(field, 80)


def rise(after: float, before: float) -> str:
    return f"{after / before - 1:+.1%}"


def stresses(case: Case) -> list[object]:
    rng = np.random.default_rng(0)
    (clean,) = case.run()
    rises = []
    for shift in SHIFTS:
        (shifted,) = replace(case, mi=case.mi.moved(*shift)).run()
        shown = ~np.isnan(shifted[0])
        rises.append((case.rmse(shifted, shown), case.rmse(clean, shown)))

    (blind,) = replace(case, ci=case.ci.having(rng.normal(size=case.ci.values.shape))).run()

    mi = case.mi.values
    noise = 0.1 * mi.std(axis=(1, 2), keepdims=True) * rng.normal(size=mi.shape)
    noisy = replace(case, mi=case.mi.having(mi + noise))

    ci = case.ci.values
    (cloudy,) = replace(
        case,
        ci=case.ci.having(np.where(clouds(ci.shape[1:], 1.5 * case.ratio, 1), np.nan, ci)),
        mi=case.mi.having(np.where(clouds(mi.shape[1:], 1.5, 2), np.nan, mi)),
    ).run()
    clear = ~np.isnan(cloudy[0])
    return [
        case.name,
        rise(*max(rises, key=lambda pair: pair[0] / pair[1])),
        f"{case.rmse(blind) / case.peers['cubic']:.2f}",
        f"{case.rmse(noisy.run()[0]) / case.rmse(noisy.cubic()):.2f}",
        rise(case.rmse(cloudy, clear), case.rmse(clean, clear)),
    ]


def honesty(case: Case) -> list[object]:
    fused, stated = case.run(outputs=("output", "uncertainty"))
    true = np.abs(fused - case.truth.values)
    ranks = [spearmanr(s.ravel(), t.ravel())[0] for s, t in zip(stated, true)]
    low, high = np.percentile(stated, [20, 80], axis=(1, 2), keepdims=True)
    contrast = np.sqrt((true[stated >= high] ** 2).mean() / (true[stated <= low] ** 2).mean())
    return [
        case.name,
        f"{(true <= 2 * stated).mean():.1%}",
        f"{np.mean(ranks):.2f}",
        f"{contrast:.1f}",
    ]


if __name__ == "__main__":
    print_table(
        "Stresses",
        [
            "case",
            "RMSE rise, MI shifted 0.3 px (worst of 6)",
            "RMSE / cubic, CI of noise",
            "RMSE / cubic, 10 % MI noise",
            "RMSE rise, 20 % cloud in each",
        ],
        map(stresses, cases()),
    )
    print_table(
        "Standard errors",
        [
            "case",
            "within 2 errors",
            "rank correlation with true error",
            "RMSE, top fifth / bottom fifth",
        ],
        map(honesty, cases()),
    )
