"""The papers' equations, one window and one band at a time. Slow and obvious."""

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import lsq_linear


def weighted_median(values, weights):
    order = np.argsort(values)
    values, running = values[order], np.cumsum(weights[order]) / weights.sum()
    return (values[running > 0.5 - 1e-5][0] + values[running > 0.5 + 1e-5][0]) / 2


def windows(contributions, values, window):
    """For each valid pixel: its place, and its window's rows, values, offsets and centre."""
    half = window // 2
    valid = ~np.isnan(values).any(axis=0) & ~np.isnan(contributions[0])
    for row, column in zip(*np.nonzero(valid)):
        members = [
            (i, j)
            for i in range(max(row - half, 0), min(row + half + 1, valid.shape[0]))
            for j in range(max(column - half, 0), min(column + half + 1, valid.shape[1]))
            if valid[i, j]
        ]
        i, j = np.array(members).T
        yield (
            row,
            column,
            contributions[:, i, j].T,
            values[:, i, j].T,
            np.hypot(i - row, j - column),
        )


def alidoost_weights(spectra, distances):
    shares = spectra / spectra.sum(axis=1, keepdims=True)
    q = shares[distances.argmin()]
    divergence = np.array([np.sum(p * np.log(p / q)) + np.sum(q * np.log(q / p)) for p in shares])
    weights = np.exp(-divergence / (divergence.mean() + 1e-12)) / (1 + distances)
    return weights / weights.mean()


def solve_window(design, signal, centre, preset, alpha, method, bounds=(-np.inf, np.inf)):
    """Zhukov's equation 3."""
    if method == "median":
        return preset
    others = np.arange(len(signal)) != (centre if method == "constrained" else -1)
    strength = np.sqrt(alpha * others.sum() / len(preset))
    matrix = np.vstack([design[others], strength * np.eye(len(preset))])
    wanted = np.concatenate([signal[others], strength * preset])
    if method != "constrained":
        return lsq_linear(matrix, wanted, bounds, method="bvls", tol=1e-13).x
    particular = design[centre] * signal[centre] / (design[centre] @ design[centre])
    free = null_space(design[centre][None])
    return (
        particular
        + free @ np.linalg.lstsq(matrix @ free, wanted - matrix @ particular, rcond=None)[0]
    )


def unmix(
    contributions, values, method, window=5, alpha=0.5, prototypes=None, bounds=(-np.inf, np.inf)
):
    signals = np.full((len(contributions), *values.shape), np.nan)
    for row, column, design, spectra, distances in windows(contributions, values, window):
        present = design.sum(axis=0) > 0
        design = design[:, present]
        roots = (
            np.sqrt(alidoost_weights(spectra, distances))
            if method == "weighted"
            else np.ones(len(design))
        )
        for band, signal in enumerate(spectra.T):
            if prototypes is None:
                preset = np.array([weighted_median(signal, shares) for shares in design.T])
            else:
                preset = prototypes[present, band]
            signals[present, band, row, column] = solve_window(
                design * roots[:, None],
                signal * roots,
                distances.argmin(),
                preset,
                alpha,
                method,
                bounds,
            )
    return signals


def reconstruct(labels, signals, ratio):
    """Zhukov's equation 4."""
    result = np.empty((signals.shape[1], *labels.shape))
    for (row, column), label in np.ndenumerate(labels):
        result[:, row, column] = signals[label, :, row // ratio, column // ratio]
    return result
