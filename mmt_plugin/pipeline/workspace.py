"""All that a stage needs of whoever runs it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Callable, TypeVar

from ..feedback import Feedback, Silent
from ..image.grid import Grid
from ..image.image import Image
from ..image.sample import Mapper, one_by_one

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Workspace:
    """Keeps nothing, so it suits samples. `runtime.engine` adds threads, progress and Dask."""

    reads_through = True
    """False where the inputs are lazy, so that nothing may be counted over a whole image."""

    def __init__(self, feedback: Feedback | None = None, mapper: Mapper = one_by_one) -> None:
        self.feedback, self._mapper = feedback or Feedback(), mapper

    def map(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterable[Outcome]:
        """`function` of each item, in order."""
        return self._mapper(function, items)

    def quietly(self) -> Workspace:
        """The same without messages, for a second fit whose findings would repeat the first's."""
        return self.for_samples()

    def for_samples(self) -> Workspace:
        """One that is silent and keeps nothing, for images of which little will be read."""
        return Workspace(Silent(), self.map)

    def sparing(self) -> Workspace:
        """One that keeps only very small images in memory, for a cache of many."""
        return self

    def fitted(self, fine: Grid, ratio: float) -> None:
        """Told that a scene-wide fit is done, for the progress bar."""

    def kept_if_small(self, image: Image, ratio: float, share: float) -> Image:
        """The same image on the MI's grid, which may be computed now so that no tile repeats it.

        `ratio` is the CI's pixels to one of the MI's, and `share` is of the progress bar.
        """
        return image

    def kept(self, image: Image, ratio: float, share: float) -> Image:
        """Likewise, however large it is: on a slant, tiles would repeat it several times over."""
        return self.kept_if_small(image, ratio, share)


SERIAL = Workspace()
