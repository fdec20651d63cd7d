"""`mmt_fusion.fuse_arrays`: the pipeline of `fuse`, from arrays to arrays."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from ..pipeline.sharpening.sharpen import sharpen
from ..runtime.engine import Engine
from ..tools.fusion.options import FUSE
from ..tools.options.settings import fusion_settings, warn_of_idle_options, with_saved_fits
from ..tools.options.shared import MI_BANDS
from .calls import Call, on_arrays
from .chunked import Chunked, LazyEngine
from .finish import VERDICT, FusedArrays, finish
from .pairing import mask_among, read_fine, read_training, sharp_pair
from .placing import place
from .raster import chosen_bands

JOB = on_arrays(FUSE, "fuse_arrays", VERDICT)


def fuse_arrays(
    ci: ArrayLike,
    mi: ArrayLike,
    *,
    ratio: float | tuple[float, float] | None = None,
    offset: tuple[float, float] = (0, 0),
    **options: Any,
) -> FusedArrays:
    """Sharpen the coarse array `mi` with the fine array `ci`, as `fuse` does with files.

    If an input is backed by Dask, only samples of it are computed here, and the result is lazy.

    Parameters
    ----------
    ci, mi : (bands, rows, columns) or (rows, columns)
        With NaN or a mask for no data. xarray DataArrays with x and y coordinates place
        themselves, and get DataArrays back.
    ratio : float, or one for rows and one for columns
        The fine pixels along a coarse one. Without it, plain arrays cover the same ground.
    offset : (row, column)
        Where the coarse array's top left corner lies on the fine one.
    **options
        Those of `fuse` that are not about files, in lower case, such as `method`, `psf_width`,
        `celsius` and `fill_gaps`. Lengths are in metres for DataArrays, and in fine pixels for
        plain arrays.

        `mask` (true where both images are to be left out), `dem` (heights) and `training` (class
        codes, and 0 elsewhere) are arrays on the fine pixels. `uncertainty`, `anomalies`, `sources`
        and `hybrid` ask for those arrays if they are true. `verdict=False` saves the verdict's
        time; with Dask there is none unless it is true. `feedback` takes messages and progress.

    Returns
    -------
    FusedArrays
        Its `values` are the sharpened image.
    """
    call = Call(JOB, options)
    fine, layers = call.fine(ci, "ci")
    inputs = place(fine, mi, "mi", ratio, offset)
    given = (inputs.ci, inputs.mi, *layers.values())
    chunked = [own for own in given if isinstance(own.planes, Chunked)]
    with call.working(LazyEngine if chunked else Engine) as engine:
        settings = fusion_settings(engine, read_training(layers))
        warn_of_idle_options(engine, settings)
        (settings,) = with_saved_fits(engine, settings, 1)
        image, bands = (
            read_fine(engine, fine, layers, inputs.mi),
            chosen_bands(engine, inputs.mi, MI_BANDS),
        )
        pair = sharp_pair(engine, image, inputs, bands, mask_among(layers))
        return finish(engine, sharpen(pair, settings, engine), inputs, bands, image, chunked)
