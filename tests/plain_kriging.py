"""The default method as docs/methods.md states it, with dense matrices and no shortcuts.

It is for one MI band on a nested grid, with no gaps and no outliers. Images are flat vectors, and
each operator is a matrix. What cross-validation chooses is taken from a saved fit.
"""

import numpy as np


def both_axes(matrix):
    return np.kron(matrix, matrix)


def gaussian(length, sigma):
    """Cut at 2.5 sigma, with zeros outside."""
    radius, steps = int(2.5 * sigma + 0.5), np.arange(length)
    lags = steps[:, None] - steps
    total = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2).sum()
    return np.where(np.abs(lags) <= radius, np.exp(-0.5 * (lags / sigma) ** 2), 0) / total


def normalised(matrix):
    return matrix / matrix.sum(axis=1, keepdims=True)


def distances(side, ratio):
    """From each MI pixel's centre to each CI pixel's, in MI pixels."""
    return (np.arange(side * ratio) + 0.5) / ratio - (np.arange(side)[:, None] + 0.5)


def psf(side, ratio, sigma):
    return normalised(np.exp(-0.5 * (distances(side, ratio) / sigma) ** 2))


def kriging(side, ratio, sigma, nugget):
    """Ordinary area-to-point kriging along one axis."""
    places, seen = np.arange(side * ratio) / ratio, psf(side, ratio, sigma)
    cross = np.exp(-np.abs(places[:, None] - places) / 1.5) @ seen.T
    return normalised(cross @ np.linalg.inv(seen @ cross + nugget * np.eye(side)))


def features_of(fine, classifier):
    projection, rule = classifier["projection"], classifier["classifier"]
    z = np.array(projection["matrix"]) @ (fine - np.array(projection["mean"])[:, None])
    squares = ((z - np.array(rule["centres"])[:, :, None]) ** 2).sum(axis=1)
    memberships = (1 + squares / rule["temperature"]) ** -4
    return np.vstack([memberships / memberships.sum(axis=0), z])


def sharpened(fine, coarse, level, window=5, alpha=0.5):
    """From a (C, n r, n r) CI, an (n, n) MI whose noise is stated as 0, and a saved fit's level."""
    side, ratio = len(coarse), fine.shape[1] // len(coarse)
    (group,) = level["groups"]
    model, fitted, sensor = group["model"], group["psf"]["sigma"], group["sensor"]["sigma"]

    def blur(values, sigma):
        return values @ both_axes(gaussian(side, sigma)).T

    def mean(values, sigma):
        return blur(values * weight, sigma) / blur(weight, sigma)

    # 1 and 2: features, and their contributions.
    f = features_of(fine.reshape(len(fine), -1), level["classifier"])
    big_f = f @ both_axes(psf(side, ratio, fitted)).T
    weight = np.ones(side * side)

    # 3: the scene-wide signals at each pixel's level, and two steps toward its window's fit.
    projection = model["spectra"]["projection"]
    y = (coarse.ravel() - projection["mean"][0]) * projection["matrix"][0][0]
    hy, hf = y - mean(y, 0.6), big_f - mean(big_f, 0.6)
    constant, by_level = np.array(model["scene"]["coefficients"])[..., 0]
    lattice, nodes = model["scene"]["regions"], np.arange(model["scene"]["regions"]["shape"][0])
    places = np.minimum(np.arange(side) / lattice["spacing"], nodes[-1])
    between = both_axes(np.maximum(1 - np.abs(places[:, None] - nodes), 0))
    s = constant[:, None] + by_level[:, None] * 1.6 * np.tanh(mean(y, 0.6) / 2)
    s = s + np.array(model["scene"]["regional"])[0] @ between.T
    misfit = mean((hy - (s * hf).sum(axis=0)) ** 2, 1.2) / model["typical_misfit"]
    d = 2.5 / (misfit + 1.5) * (np.array(model["preconditioner"]) @ hf)
    for share, ridge in ((0.4, 0.2), (0.2, 2)):
        sigma, e = share * window, hy - (s * hf).sum(axis=0)
        size = 0.6 * blur((d * hf).sum(axis=0), sigma) + ridge * alpha + 1e-3
        s = s + model["step_shares"][0] * blur(d * e, sigma) / size
    s = s * model["gains"][0]

    # 4: the detail, blurred, and the kriged residual.
    bilinear = both_axes(normalised(np.maximum(1 - np.abs(distances(side, ratio)), 0).T))
    held = both_axes(kriging(side, ratio, fitted, group["nugget"])) @ (s * big_f).sum(axis=0)
    detail = (((s @ bilinear.T) * f).sum(axis=0) - held).reshape(fine.shape[1:])
    smooth = normalised(gaussian(side * ratio, group["smoothing"][0]))
    if group["tails"]:
        (sigma,), (tail,) = group["smoothing"], group["tails"]
        near = sigma * abs(sigma) / 2 - 4 * tail
        taps = enumerate((tail, near, 1 - 2 * (near + tail), near, tail), -2)
        smooth = normalised(sum(weight * np.eye(side * ratio, k=lag) for lag, weight in taps))
    detail = group["loadings"][0][0] * (smooth @ detail @ smooth.T)
    seen, spread = psf(side, ratio, sensor), kriging(side, ratio, sensor, group["nugget"])
    return detail + spread @ (coarse - seen @ detail @ seen.T) @ spread.T
