"""Whether sharpening helps on this pair, and by how much, in words."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.sample import valid_count
from ..pair import Pair
from ..samples import survey
from ..settings import FusionSettings
from ..workspace import Workspace
from .benefit import Distances, Gain, distances, gains
from .causes import other_cause
from .sharpen import Sharpened, sharpen

REAL_GAIN = 0.03
FEWEST_PIXELS = 150  # of the MI, with data
KEPT_PIXELS = 250**2  # an MI this small is solved once: the samples' halos would repeat it


class Verdict(NamedTuple):
    """What to tell the user."""

    lines: list[str]
    """The first stands on its own."""
    helps: bool | None
    """None if the images cannot tell."""

    def announce(self, feedback: Feedback) -> dict[str, object]:
        """Says it in the log, and returns it as results. Call this after the report is made."""
        (feedback.warn if self.helps is False else feedback.info)(self.lines[0])
        return {"VERDICT": self.lines[0], "HELPS": int(bool(self.helps))}


def sampling(pair: Pair, work: Workspace) -> Workspace:
    """Where to make further results of this pair, of which only small windows will be read."""
    return work.quietly() if pair.mi.grid.window.size <= KEPT_PIXELS else work.for_samples()


def judge(done: Sharpened, work: Workspace) -> Verdict:
    """From sample patches of the result, its reference and plain interpolations."""
    if not done.has_coarse:
        line = tr("These signals do not hold the coarse image. For a verdict, unmix them again.")
        return Verdict([line], None)
    work = sampling(done.pair, work)
    enough = sum(map(valid_count, survey(work, done.pair.mi))) >= FEWEST_PIXELS
    # What the default method refuses, a published one may have fused: that result must stand.
    with suppress(InputError):
        if enough and (found := distances(done, work)):
            return _with_cause(found, done, work)
    line = tr("This scene cannot tell whether sharpening helps: it has too few coarse pixels.")
    return Verdict([line], None)


def _with_cause(found: Distances, done: Sharpened, work: Workspace) -> Verdict:
    """The fine image is blamed only when nothing else is."""
    verdict = _in_words(*gains(found))
    if verdict.helps:
        return verdict
    if _in_words(*gains(found._replace(result=0))).helps:
        cause = tr("The cause is the method or its settings: the default ones would help.")
    elif not (cause := other_cause(done, work)):
        return verdict
    start = verdict.lines[0] if verdict.helps is None else tr("Sharpening does not help here.")
    return Verdict([f"{start} {cause}", *verdict.lines[1:]], verdict.helps)


def judge_method(pair: Pair, settings: FusionSettings, work: Workspace) -> Verdict:
    """Likewise for a result that is not wanted itself."""
    plain = replace(settings, with_errors=False, with_anomalies=False, fill_gaps=False)
    return judge(sharpen(pair, plain, sampling(pair, work)), work)


def _in_words(plain: Gain, cubic: Gain) -> Verdict:
    def percent(gain: Gain) -> dict[str, int]:
        return {"low": round(100 * gain.low), "high": round(100 * gain.high)}

    helps = True if percent(plain)["low"] > 0 else False if plain.middle < REAL_GAIN else None
    if helps:
        headline = tr(
            "Sharpening helps here: its error is probably {low} to {high} % below that of the best "
            "plain interpolation."
        )
    elif plain.middle < -REAL_GAIN:
        headline = tr(
            "Sharpening does not help here: with this method and these settings, a plain "
            "interpolation is probably closer to the truth."
        )
    elif helps is False:
        headline = tr("Sharpening does not help here: the fine image adds next to nothing.")
    else:
        headline = tr(
            "This scene cannot tell whether sharpening helps: the gain over the best plain "
            "interpolation is probably {low} to {high} %."
        )
    lines = [headline.format(**percent(plain))]
    if helps:
        lines.append(
            tr("Over cubic resampling, the gain is probably {low} to {high} %.").format(
                **percent(cubic)
            )
        )
    lines.append(
        tr(
            "This is an estimate from the two images alone, calibrated on scenes with an "
            "independent truth. It leaves out any bias of the coarse sensor."
        )
    )
    return Verdict(lines, helps)
