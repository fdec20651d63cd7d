"""The four stages on arrays. Each calls what its algorithm calls, and computes the result whole."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate
from typing import Any, Union, cast

import numpy as np
from numpy.typing import ArrayLike

from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid
from ..image.image import Image
from ..pipeline import records
from ..pipeline.class_count import classify_for
from ..pipeline.classify import classify as fit_classes
from ..pipeline.cleaning.masking import either, without_masked
from ..pipeline.contributions import contribute
from ..pipeline.sharpening.sharpen import from_signals
from ..pipeline.steps.class_maps import as_classes
from ..pipeline.unmix import class_errors
from ..runtime.engine import Engine
from ..tools.options.settings import classify_settings, fusion_settings, psf_settings
from ..tools.options.shared import MI_BANDS, NODATA
from ..tools.stages.options import CLASSIFY, CONTRIBUTE, ERRORS, READING, RECONSTRUCT, UNMIX
from ..tools.stages.solving import class_signals
from .calls import Call, on_arrays
from .finish import VERDICT, FusedArrays, finish, found_psf
from .own_stages import own_contributions, own_signals, placed_signals
from .pairing import mask_among, paired, read_fine, read_training, sharp_pair
from .placing import Placed, place, placed_on
from .raster import ArrayRaster, chosen_bands, read_raster
from .stage_results import Classes, Contributions, Planes, Signals

Ratio = Union[float, tuple[float, float], None]
JOBS = {
    job.id: on_arrays(job, job.id, *[VERDICT] * (job is RECONSTRUCT))
    for job in (CLASSIFY, CONTRIBUTE, UNMIX, RECONSTRUCT)
}


def classify(
    fine: ArrayLike,
    *,
    coarse: ArrayLike | None = None,
    ratio: Ratio = None,
    offset: tuple[float, float] = (0, 0),
    **options: Any,
) -> Classes:
    """Stage 1: divide the fine image into K spectral classes, k(m, n) in Zhukov's equation 1.

    Parameters
    ----------
    fine : (bands, rows, columns) or (rows, columns)
        A numpy array, or a DataArray with x and y coordinates. NaN or a mask is no data.
    coarse, ratio, offset : optional, as in `contributions`
        With them, only the ground that the coarse image covers is classified, as in `fuse`.
    **options
        Those of `mmt:classify`, in lower case, such as ``classes=16``, ``class_type`` ("hard",
        "memberships" or "features"), ``classifier`` and ``seed``. `mask`, `dem` and `training` are
        arrays on the fine pixels, as in `fuse_arrays`.

    Returns
    -------
    Classes
        Its `values` are the map of classes.
    """
    call = Call(JOBS["classify"], options)
    scene, layers = call.fine(fine, "fine")
    with call.working() as engine:
        ci, mask = read_fine(engine, scene, layers), mask_among(layers)
        settings = classify_settings(engine, read_training(layers))
        if coarse is None:
            made = fit_classes(ci, settings, engine)
        else:
            inputs = place(scene, coarse, "coarse", ratio, offset)
            bands = chosen_bands(engine, inputs.mi, MI_BANDS)
            pair = sharp_pair(engine, ci, inputs, bands, mask)
            ci, made = pair.ci, classify_for(pair, settings, engine)
        image, names = made.image.placed_on(scene.grid), made.record.names
        shown = np.array(0) if made.hard else np.arange(image.count)
        values = Planes.of(engine, [image.in_strips()], shown).values(scene.label, {"class": names})
        record = replace(made.record, window=scene.grid.window_of(ci.grid))
        return Classes(values, list(names), record, mask.read(mask.grid.window) if mask else None)


def contributions(
    classes: Classes | ArrayLike,
    coarse: ArrayLike,
    *,
    ratio: Ratio = None,
    offset: tuple[float, float] = (0, 0),
    **options: Any,
) -> Contributions:
    """Stage 2: each class's share of each coarse pixel, by Zhukov's equation 1.

    c(l, s; k) is the sum of the coarse pixel's point spread function (PSF) over the fine pixels of
    class k. The PSF's shape, width and shift are estimated from the pair unless they are given.

    Parameters
    ----------
    classes : Classes, or an array
        Your own is (rows, columns) of whole-number codes, such as land cover, or (K, rows, columns)
        of memberships that sum to 1. Codes are taken in ascending order.
    coarse : (bands, coarse rows, coarse columns) or (coarse rows, coarse columns)
        A DataArray if the classes are one, and in the same CRS.
    ratio : float, or one for rows and one for columns
        The fine pixels along a coarse one. Without it, plain arrays cover the same ground.
    offset : (row, column)
        Where the coarse array's top left corner lies on the fine one.
    **options
        Those of `mmt:contributions`, in lower case, such as ``psf="box"``, ``psf_width``,
        ``shift``, ``mi_bands``, ``nodata`` and ``mask``.

    Returns
    -------
    Contributions
        Its `values` are (K, coarse rows, coarse columns), and `found` describes the PSF.
    """
    call = Call(JOBS["contributions"], options)
    scene, layers = call.fine(
        classes.values if isinstance(classes, Classes) else classes, "classes"
    )
    inputs = place(scene, coarse, "coarse", ratio, offset)
    with call.working() as engine:
        made, mask = _read_classes(engine, classes, scene), mask_among(layers)
        image = without_masked(engine, made.image, mask, "mask")
        if isinstance(classes, Classes) and classes._mask is not None:
            mask = either(Image.of(classes._mask, scene.grid, [Band("mask")]), mask)
        bands = chosen_bands(engine, inputs.mi, MI_BANDS)
        pair = paired(engine, image, inputs, bands, mask, made.record.window)
        found = contribute(replace(made, image=pair.ci), pair, psf_settings(engine), engine)
        count, names = found.parts[0].count, [b.name for own in found.shares for b in own.bands]
        shown = np.arange(len(found.parts) * count).reshape(-1, count)[:, :-1].ravel()
        planes = Planes.of(engine, found.parts, shown, pair.ratio)
        values = planes.values(inputs.mi.label, {"class": names})
        reading = {option.id: engine[option] for option in READING}
        facts = found_psf(found.psf)
        return Contributions(values, names, facts, found.record, planes, inputs, reading, mask)


def unmix(contributions: Contributions | ArrayLike, coarse: ArrayLike, **options: Any) -> Signals:
    """Stage 3: each class's signal round each coarse pixel, by inverting Zhukov's equation 2.

    S(l, s) is the sum over classes of c(l, s; k) S(k), and is solved for S(k) in a moving window.

    Parameters
    ----------
    contributions : Contributions, or (K, coarse rows, coarse columns)
        The default solver also needs what stage 2 learned of the fine image and the PSF. So an
        array of your own gets Zhukov's least squares for ``method="auto"``. To give it to the
        default solver, use ``dataclasses.replace(contributions, values=array)``.
    coarse : as given to `contributions`
        Or another image on the same pixels, such as another date's.
    **options
        Those of `mmt:unmix`, in lower case, such as ``method``, ``window``, ``alpha``, ``gcv``,
        ``lower`` and ``balance``. ``errors=True`` adds the signals' standard errors.

    Returns
    -------
    Signals
        Its `values` are (K, bands, coarse rows, coarse columns), in the coarse image's units.
    """
    with Call(JOBS["unmix"], options).working() as engine:
        ours = contributions if isinstance(contributions, Contributions) else None
        if isinstance(contributions, Contributions):
            made, inputs, bands, mi = _read_contributions(engine, contributions, coarse)
        else:
            scene = ArrayRaster.of(coarse, "coarse")
            inputs, bands = Placed(scene, scene, np.ndim(coarse) == 2), [*range(len(scene.planes))]
            mi = read_raster(engine, scene, bands)
            engine, made = own_contributions(engine, contributions, scene)
        signals = class_signals(engine, made, mi)
        images, record = [*signals.parts, cast(Image, signals.coarse)], signals.record
        if engine[ERRORS]:
            class_errors(signals)  # says why if there are none
        shown, axes = _shown(signals, "signals", inputs.flat)
        planes, errors = Planes.of(engine, images, shown), None
        if engine[ERRORS]:
            errors = replace(planes, shown=_shown(signals, "errors", inputs.flat)[0])
        return Signals(
            planes.values(inputs.mi.label, axes),
            errors and errors.values(inputs.mi.label, axes),
            list(axes["class"]),
            record,
            planes,
            inputs,
            bands,
            ours is not None,
            ours._reading[NODATA.id] if ours else None,
            ours._mask if ours else None,
        )


def reconstruct(
    classes: Classes | ArrayLike,
    signals: Signals | ArrayLike,
    *,
    ratio: Ratio = None,
    offset: tuple[float, float] = (0, 0),
    **options: Any,
) -> FusedArrays:
    """Stage 4: give each fine pixel the signal of its class, by Zhukov's equation 4.

    The default solver's signals are interpolated between coarse pixels, and what they leave of the
    coarse image is spread by kriging. The result is balanced and bounded as `unmix` was told.

    Parameters
    ----------
    classes : Classes, or an array
        Those that the contributions were made from.
    signals : Signals, or an array
        Your own is (K, bands, coarse rows, coarse columns), or that without the bands. It goes
        through equation 4 alone, and gives neither a standard error nor a verdict.
    ratio, offset : as in `contributions`
        Only for signals or contributions of your own. Others know where they lie.
    **options
        Those of `mmt:reconstruct` that are not about files: ``uncertainty=True``,
        ``anomalies=True`` and ``celsius=True``. ``verdict=False`` saves the verdict's time.

    Returns
    -------
    FusedArrays
        Its `values` are the sharpened image, with the coarse image's bands and units.
    """
    call = Call(JOBS["reconstruct"], options)
    scene, _ = call.fine(_values(classes), "classes")
    with call.working() as engine:
        if isinstance(signals, Signals):
            *parts, coarse = signals._planes.holding(signals.values, "signals")
            solved = records.Signals(parts, signals._record, coarse)
            inputs, bands, placed = signals._source, signals._bands, signals._placed
        else:
            solved, inputs = own_signals(signals)
            bands, placed = range(len(solved.record.bands)), False
        nodata, mask = (
            (signals._nodata, signals._mask) if isinstance(signals, Signals) else (None, None)
        )
        made = _read_classes(engine.using(NODATA=nodata), classes, scene)
        if placed:
            _check_belong(made, solved.record, ratio is not None or any(offset))
            inputs = replace(inputs, ci=scene)
        else:
            inputs = placed_on(scene, inputs.mi, inputs.flat, ratio, offset)
            made, solved = placed_signals(made, solved, inputs.mi.grid)
        image = without_masked(engine.quietly(), made.image, mask, "")
        shared = replace(made, image=image.framed(made.window))
        done = from_signals(shared, solved, scene.grid, fusion_settings(engine), engine)
        return finish(engine, done, inputs, bands)


def _values(classes: Classes | ArrayLike) -> ArrayLike:
    return classes.values if isinstance(classes, Classes) else classes


def _read_classes(
    engine: Engine, given: Classes | ArrayLike, scene: ArrayRaster
) -> records.Classes:
    record, encodings = given._record if isinstance(given, Classes) else None, scene.encodings()
    if not record and (nodata := engine[NODATA]) is not None:
        encodings = [encoding.without(nodata) for encoding in encodings]
    image = scene.image(encodings, range(len(encodings)))
    if record and image.count != (1 if record.type == "hard" else len(record.names)):
        record = None
    return as_classes(engine, image, record)


def _read_contributions(
    engine: Engine, given: Contributions, coarse: ArrayLike
) -> tuple[records.Contributions, Placed, list[int], Image]:
    """With the coarse image, read as it was for them."""
    parts, first = given._planes.holding(given.values, "contributions"), given._source
    scene, reading = ArrayRaster.of(coarse, "coarse"), engine.quietly(**given._reading)
    listed = [band for group in given._record.groups for band in group.bands or ()]
    same = scene.grid == (first.mi.label.grid() if first.mi.label else _counted(first.mi.grid))
    if same:
        inputs = Placed(first.ci, replace(scene, grid=first.mi.grid), np.ndim(coarse) == 2)
        bands = chosen_bands(reading, scene, MI_BANDS)
        fine = replace(parts[0], grid=given._record.fine, name="classes")
        mi = paired(reading, fine, inputs, bands, None).mi
        same = mi.grid == parts[0].grid and len(listed) in (0, mi.count)
    if not same:
        raise InputError(
            tr(
                "These contributions were made for another coarse image: its pixels or bands are "
                "not those of “coarse”. Call contributions with this image."
            )
        )
    return records.Contributions(parts, given._record), inputs, bands, mi


def _counted(grid: Grid) -> Grid:
    return Grid(grid.height, grid.width, referenced=False)


def _shown(
    signals: records.Signals, section: records.Section, flat: bool
) -> tuple[Array, dict[str, list[str]]]:
    """Where a section's (K, B) bands lie among all the groups', and the names along those axes."""
    record, blocks = signals.record, []
    section = section if section in record.groups[0].solution.layout else "coefficients"
    for group, start in zip(record.groups, accumulate([0, *(p.count for p in signals.parts)])):
        blocks.append(start + np.arange(*group.solution.layout[section]))
    names = record.classes.names
    if section == "coefficients":
        shown = np.concatenate(blocks).reshape(-1, len(names))
        return shown, {"component": [str(own + 1) for own in range(len(shown))], "class": names}
    shown = np.hstack([own.reshape(-1, len(g.bands)) for own, g in zip(blocks, record.groups)])
    shown = shown[:, np.argsort([band for group in record.groups for band in group.bands])]
    axes = {"class": names[: len(shown)], "band": [band.name for band in record.bands]}
    return shown[:, 0] if flat else shown, axes


def _check_belong(classes: records.Classes, made: records.SignalsRecord, placed: bool) -> None:
    if placed:
        raise InputError(tr("These signals know their ratio and offset. Leave both out."))
    if not classes.record.same_as(made.classes) or classes.image.grid != made.fine:
        raise InputError(
            tr(
                "“{signals}” was unmixed with other classes than “{classes}”. Give the classes "
                "that its contributions were made from."
            ).format(signals="signals", classes="classes")
        )
