"""A made-up farming valley, as a Landsat-like sensor would see it."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree

from .window import Array

# Reflectance in blue, green, red, near infrared, SWIR 1 and SWIR 2, then kelvin.
SOIL = (0.11, 0.15, 0.19, 0.25, 0.34, 0.29, 313.0)
CROP = (0.03, 0.07, 0.04, 0.48, 0.20, 0.09, 297.0)
FOREST = (0.02, 0.045, 0.025, 0.30, 0.13, 0.055, 294.5)
WATER = (0.05, 0.055, 0.035, 0.02, 0.01, 0.006, 289.0)
PAVING = (0.14, 0.15, 0.16, 0.19, 0.21, 0.20, 317.0)


def landscape(size: int, seed: int = 0) -> tuple[Array, Array]:
    """Six bands of reflectance, and one of temperature, both `size` pixels square."""
    rng = np.random.default_rng(seed)

    def texture(scale: float) -> Array:
        field = gaussian_filter(rng.normal(size=(size, size)), scale, mode="wrap")
        return field / field.std()

    def material(spectrum: tuple[float, ...]) -> Array:
        return np.array(spectrum)[:, None, None]

    row, column = np.indices((size, size))
    along, across = 0.97 * row + 0.24 * column, 0.97 * column - 0.24 * row
    farms = rng.uniform(-0.25 * size, 1.25 * size, (max(size**2 // 150, 12), 2))
    farm = cKDTree(farms).query(np.stack([along, across], axis=-1), p=np.inf)[1]
    cover = np.clip(rng.beta(0.6, 0.6, len(farms))[farm] + 0.05 * texture(1.5), 0, 1)
    moisture = rng.normal(size=len(farms))[farm] + 0.4 * texture(4)
    soil = material(SOIL) * np.array([*[1 - 0.1 * moisture] * 6, 1 - 0.006 * moisture])
    scene = cover * material(CROP) + (1 - cover) * soil

    meander = size * (0.45 + 0.12 * np.sin(row / 37) + 0.04 * np.sin(row / 11 + 1))
    town = np.hypot(row - 0.3 * size, column - 0.75 * size) / size + 0.02 * texture(5) < 0.1
    for spectrum, share in (
        (FOREST, np.clip(6 * (texture(size / 20) + 0.15 * texture(2) - 0.9), 0, 1)),
        (PAVING, town * np.clip(0.65 + 0.35 * texture(0.8), 0, 1)),
        (WATER, np.clip(3.5 - np.abs(column - meander), 0, 1)),
        (
            PAVING,
            np.clip(1.1 - np.minimum(np.abs(along % 130 - 40), np.abs(across % 170 - 60)), 0, 1),
        ),
    ):
        scene += share * (material(spectrum) - scene)
    reflectance = scene[:6] * (1 + 0.015 * texture(0.7)) + rng.normal(0, 0.001, (6, size, size))
    return reflectance, scene[6:] + 0.7 * texture(size / 10) + 0.3 * texture(2)
