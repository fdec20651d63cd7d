"""The one sharpening of two sets of layers. Each job that goes through it is a preset."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from enum import Enum, auto
from itertools import accumulate

from ...files.fit_file import fit_json
from ...i18n import tr
from ...image.image import stacked
from ...pipeline.records import Fused
from ...pipeline.settings import SpectralSettings
from ...pipeline.sharpening.sharpen import sharpen
from ...runtime.run import Run
from ...scenes.reading.recorded import origin_of
from ..inputs.reading import read_image, read_levels, sharp_pair
from ..inputs.training import read_training
from ..options.settings import fusion_settings, warn_of_idle_options, with_saved_fits
from ..options.shared import CI, CI_BANDS, MI
from ..options.sharpening import OUTPUT_FIT
from ..results.clipping import around_clip, check_clip
from ..results.finish import Level, finish, share_before_review
from ..results.ground import read_ground
from ..results.naming import Origins
from ..results.stated_errors import with_stated_errors


class Levels(Enum):
    """What is done with coarse layers of several pixel sizes."""

    APART = auto()
    """Each size is sharpened on its own, so that it is used as measured."""
    IN_TURN = auto()
    """Finest first, and each result joins the CI for the next (Zhukov, section V.B)."""
    TOGETHER = auto()
    """All are averaged to the coarsest, for a method that works on whole spectra."""


def sharpen_layers(
    run: Run, how: Levels, with_fine: bool = False, spectral: SpectralSettings | None = None
) -> Mapping[str, object]:
    """From the run's CI and MI to its outputs. `with_fine` adds the CI's bands to the result."""
    run = around_clip(run)
    ci, settings = read_image(run, CI, CI_BANDS), fusion_settings(run, read_training(run))
    settings = replace(settings, spectral=spectral or settings.spectral)
    warn_of_idle_options(run, settings)
    check_clip(run, ci.grid)
    (mi, stacks), points = read_levels(run, ci), read_ground(run, ci.grid)
    if how is Levels.TOGETHER:
        stacks = [(mi, list(range(mi.count)))]
    each, fits = with_saved_fits(run, settings, len(stacks)), []
    pair, guide, levels = sharp_pair(run, ci, stacks[0][0]), ci, []
    with run.portion(share_before_review(run, pair)):
        for number, (stack, places) in enumerate(stacks):
            if how is Levels.IN_TURN:
                message = tr("Level {number} of {count}: “{layer}”.")
                run.feedback.info(
                    message.format(number=number + 1, count=len(stacks), layer=stack.label)
                )
            pair = sharp_pair(run, guide, stack) if number else pair
            done = sharpen(pair, each[number].for_bands(places, mi.count), run)
            fits += [each[number].fit or done.saved_fit(guide.bands)] if run[OUTPUT_FIT] else []
            fused = with_stated_errors(done.fused, stack, run.feedback)
            if how is Levels.IN_TURN and number < len(stacks) - 1:
                fused = _stored(run, fused, 1 / (len(stacks) - number))
                guide = stacked([guide, fused.image])
            levels.append(Level(replace(done, fused=fused), places, stack))
        if path := run[OUTPUT_FIT]:
            run.outputs.write_text(path, fit_json(fits))
        origins = Origins(origin_of(run[MI][0]), origin_of(run[CI][0]))
        review = finish(run, levels, origins, points, ci, with_fine)
    return review.conclude()


def _stored(run: Run, fused: Fused, share: float) -> Fused:
    """Computed once, since the next level reads it many times over."""
    layers = fused.layers
    whole = run.stored(stacked(list(layers.values())), fused.pixel_bytes, share)
    ends = accumulate(image.count for image in layers.values())
    needed = 8 * whole.count
    whole = whole.remembered() if len(layers) > 1 else whole
    stored = {
        name: whole.select(range(end - image.count, end))
        for (name, image), end in zip(layers.items(), ends)
    }
    return replace(fused, pixel_bytes=needed, **stored)
