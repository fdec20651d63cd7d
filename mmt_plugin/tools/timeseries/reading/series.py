"""One side of a series: its scenes, as an image for each pass."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ....files.raster.stack import Stack
from ....files.text.dates import time_in
from ....i18n import tr
from ....image.scope import tile_scope
from ....inputs import Layer
from ....pipeline.pair import SMALLEST_RATIO
from ....runtime.option import Option
from ....runtime.run import Run
from ....scenes.group import by_time, named_moments, passes
from ....scenes.reading.opening import warn_if_unmasked
from ....scenes.reading.parts import images_among
from ....scenes.scene import Scene
from ...inputs.masking import report_own_flags
from ...inputs.reading import flagged, read_scenes, read_sources, stacked_sources, true_size
from ...options.shared import CI, CI_BANDS, MASK_CLOUDS
from ..moment import Moment


def read_series(
    run: Run,
    layers: Option[list[Layer]],
    bands: Option[list[int] | None],
    dates: Option[str | None],
) -> dict[Moment, Stack]:
    """In order of time."""
    scenes = flagged(run, _dated(run, run[layers], dates), run[layers])
    masking = {flags.layer for s in scenes for asset in s.data for flags in asset.masked_by}
    for scene in (own for own in scenes if not own.time):
        if scene.data or scene.assets[0].layer not in masking:
            problem = tr("“{layer}” has no date in its metadata or its name; enter the dates here")
            raise dates.error(problem.format(layer=scene.bands[0].layer.label))
    with tile_scope():
        groups = passes(scenes, images_among)
    series: dict[Moment, Stack] = {}
    moments = (Moment(*own) for own in named_moments(groups))
    for moment, group in sorted(zip(moments, groups), key=lambda pair: pair[0]):
        with tile_scope():
            # What is said of one date's files would be said of them all.
            own = run.quietly() if series else run
            # The band numbers are the first date's. Another sensor has those bands elsewhere.
            if not series:
                sensor = group.sensor
            other = group.sensor not in (sensor, "") and sensor
            sources = read_sources(run, group.scenes)
            series[moment] = stacked_sources(
                own, sources, None if other else run[bands], layers is CI
            )
            report_own_flags(run, series[moment])
            if run[MASK_CLOUDS]:
                warn_if_unmasked(sources, run.feedback)
    return series


def without_guides(
    run: Run, fine: Mapping[Moment, Stack]
) -> tuple[dict[Moment, Stack], dict[Moment, Stack]]:
    """The fine dates, and the finer bands with which a download's temperature is sharpened."""
    dates, guides = dict(fine), {}
    for moment, stack in fine.items():
        first = stack.stored[0]
        if first.band.to_kelvin and first.identity and stack.count > 1 and not run[CI_BANDS]:
            sizes = [true_size(run, source) for source in stack.sources[:2]]
            if sizes[0] > SMALLEST_RATIO * sizes[-1]:
                dates[moment], guides[moment] = stack.only([0]), stack.only(range(1, stack.count))
    return dates, guides


def _dated(run: Run, layers: Sequence[Layer], dates: Option[str | None]) -> list[Scene]:
    """One for each layer, or for each time among a layer's bands."""
    by_layer = [read_scenes(run, [layer]) for layer in layers]
    scenes = [scene for own in by_layer for scene in own]
    given = [time_in(text) for text in (run[dates] or "").replace(",", " ").split()]
    counts = [sum(len(scene.bands) for scene in own) for own in by_layer]
    if given and (len(given) not in (len(layers), sum(counts)) or None in given):
        raise dates.error(
            tr(
                "give one date for each of the {count} layers, or for each band, written as "
                "2020-03-08"
            ).format(count=len(layers))
        )
    if len(given) == len(layers):
        given = [time for time, count in zip(given, counts) for _ in range(count)]
    if given:
        times = iter(given)
        scenes = [
            replace(
                s, assets=[replace(a, time=next(times)) if a in s.bands else a for a in s.assets]
            )
            for s in scenes
        ]
    pieces = [piece for scene in scenes for piece in by_time(scene)]
    if doubtful := [piece for piece in pieces if piece.other_day]:
        first = doubtful[0]
        run.feedback.warn(
            tr(
                "Name and metadata disagree on the date of {count} layers. “{layer}” is dated "
                "{date:%Y-%m-%d}, not {other}. If that is wrong, give {option}."
            ).format(
                count=len(doubtful),
                layer=first.bands[0].layer.label,
                date=first.time,
                other=first.other_day,
                option=dates.id,
            )
        )
    return pieces
