"""Masks, and what is said of how much they hide."""

from __future__ import annotations

import numpy as np

from ...feedback import Feedback
from ...i18n import tr
from ...image.image import Image
from ...image.sample import masked_share
from ..workspace import Workspace

MOSTLY_MASKED = 0.8


def either(first: Image | None, second: Image | None) -> Image | None:
    """A mask that hides what either hides."""
    if not (first and second):
        return first or second
    return first.derived(lambda window: np.maximum(first.read(window), second.read(window)))


def without_masked(work: Workspace, image: Image, mask: Image | None, name: str) -> Image:
    """Warns if little is left, for then the mask may mean the opposite."""
    if not mask:
        return image
    shown = image.masked(lambda window: mask.read(window) > 0)
    if (share := masked_share(image.select([0]), shown.select([0]), work.map)) > MOSTLY_MASKED:
        work.feedback.warn(
            tr(
                "“{mask}” hides {share:.0%} of “{layer}”. A mask hides its polygons, or whatever "
                "is not 0. If it marks the clear ground, or holds flags, make one that is 1 on "
                "cloud alone."
            ).format(mask=name, share=share, layer=image.name)
        )
    return shown


def report_flags(feedback: Feedback, layer: str, share: float) -> None:
    """A warning if little is left."""
    say = feedback.warn if share > MOSTLY_MASKED else feedback.info
    say(
        tr(
            "{share:.0%} of “{layer}” is masked as cloud or shadow by its own flags (MASK_CLOUDS)."
        ).format(share=share, layer=layer)
    )
