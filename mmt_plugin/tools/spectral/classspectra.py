"""A library of each class's spectra, validated on MI pixels that the fit never saw."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...core.spectral.candidates import best_mixture, candidate_spectra, validation_scores
from ...core.window import Array, Window
from ...errors import InputError
from ...files.text.envi_library import envi_library
from ...files.text.library import library_csv
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.image import stacked
from ...image.sample import flattened
from ...image.scope import checkpoint
from ...pipeline.fusion import prepare
from ...pipeline.samples import coarse_patches, survey, usable_bands
from ...pipeline.unmix import unmix
from ...runtime.run import Run
from ..inputs.reading import read_pair
from ..inputs.training import read_training
from ..options.settings import fusion_settings
from ..options.shared import OUTPUT, SEED
from .options import CANDIDATES, HOLDOUT, OUTPUT_ENVI, VALIDATION

SAMPLE_PIXELS = 4096
MOST_VALIDATED = 1000
# A window says little about a class that its centre hardly holds.
LEAST_SHARE = 0.1
HOLDOUT_BLOCK = 2


def execute(run: Run) -> Mapping[str, object]:
    pair = read_pair(run)
    bands = usable_bands(run, pair.mi, survey(run, pair.mi))
    measured = pair.mi.select(bands)
    pattern = _holdout_pattern(run[HOLDOUT], run[SEED])

    def held_out(window: Window) -> Array:
        rows, columns = np.ogrid[window.top : window.bottom, window.left : window.right]
        return pattern[
            rows // HOLDOUT_BLOCK % len(pattern), columns // HOLDOUT_BLOCK % len(pattern)
        ]

    fitting = replace(pair, mi=measured.masked(held_out))
    settings = fusion_settings(run, read_training(run))
    contributions = prepare(fitting, settings, run).contributions
    signals = unmix(contributions, fitting.mi, settings.method, settings.unmix, run).parts[0]
    shares, names = contributions.shares[0], contributions.record.classes.names
    names = names[: contributions.record.classes.count]
    shares = shares.select(range(len(names)))

    patches = coarse_patches(run, stacked([shares, signals]), fitting.mi, SAMPLE_PIXELS)
    found = flattened([values for values, _ in patches])
    spectra = found[len(names) :].reshape(len(names), len(bands), -1).astype(float)
    rng, candidates = np.random.default_rng(run[SEED]), []
    for share, windows in zip(found, spectra):
        share = np.where(np.isnan(windows).any(axis=0), 0, np.nan_to_num(share))
        chosen = windows[:, (share > 0) & (share >= min(LEAST_SHARE, share.max() / 2))]
        candidates.append(
            candidate_spectra(chosen, run[CANDIDATES], rng) if chosen.size else chosen.T
        )

    labels = [
        f"{name} candidate {i + 1}" for name, own in zip(names, candidates) for i in range(len(own))
    ]
    library = np.full((len(labels), pair.mi.count), np.nan)
    library[:, bands] = np.concatenate(candidates)
    wavelengths = [band.wavelength for band in pair.mi.bands]
    run.outputs.write_text(run[OUTPUT], library_csv(labels, library, wavelengths))
    if path := run[OUTPUT_ENVI]:
        data, header = envi_library(labels, library, wavelengths)
        run.outputs.write_bytes(path, data)
        run.outputs.write_bytes(path, header.encode(), ".hdr")

    unseen = coarse_patches(
        run, shares, measured.masked(lambda window: ~held_out(window)), SAMPLE_PIXELS // 2
    )
    return _validate(run, candidates, unseen, pair.mi.name)


def _holdout_pattern(share: float, seed: int) -> Array:
    """A tile of blocks that repeats over the image, with this share true."""
    return np.random.default_rng(seed).permutation(49).reshape(7, 7) < round(49 * share)


def _validate(
    run: Run, candidates: list[Array], patches: list[tuple[Array, Array]], name: str
) -> Mapping[str, object]:
    known = np.array([len(own) > 0 for own in candidates])
    rebuilt, original = [], []
    if patches:
        shares, values = (flattened(parts).T.astype(float) for parts in zip(*patches))
        usable = np.flatnonzero(
            ~np.isnan(values).any(axis=1) & (shares[:, known].sum(axis=1) > 0.5)
        )
        for index in usable[:: len(usable) // MOST_VALIDATED + 1]:
            checkpoint()
            fractions = shares[index] * known
            rebuilt.append(best_mixture(candidates, fractions / fractions.sum(), values[index]))
            original.append(values[index])
    if not rebuilt:
        raise InputError(
            tr(
                "No pixel of “{layer}” is left to validate on. Use a larger area, or raise HOLDOUT."
            ).format(layer=name)
        )
    scores = validation_scores(np.array(rebuilt), np.array(original))
    if path := run[VALIDATION]:
        run.outputs.write_text(
            path, csv_text([["rmse", "relative_error_percent", "ncc"], *scores.tolist()])
        )
    rmse, relative, ncc = np.ma.masked_invalid(scores).mean(axis=0).filled(np.nan).tolist()
    run.feedback.info(
        tr(
            "On {count} held-out pixels: RMSE {rmse:.4g}, relative error {relative:.2f} %, NCC "
            "{ncc:.4f}."
        ).format(count=len(scores), rmse=rmse, relative=relative, ncc=ncc)
    )
    return {"RMSE": rmse, "RELATIVE_ERROR": relative, "NCC": ncc}
