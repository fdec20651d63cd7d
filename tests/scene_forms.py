"""The sample scene in the forms that agencies and libraries give it."""

import numpy as np
import xarray
from helpers import LEFT, TOP, write


def named(*names, unit="", **attributes):
    """An `edit` that describes each band, and gives all the same attributes."""

    def edit(dataset):
        for number, name in enumerate(names or [""] * dataset.RasterCount, 1):
            band = dataset.GetRasterBand(number)
            band.SetDescription(name)
            band.SetUnitType(unit)
            band.SetMetadata({key: str(value) for key, value in attributes.items()})

    return edit


def cloud_over(top=24, left=32, shape=(96, 112)):
    cloud = np.zeros(shape, bool)
    cloud[top : top + 24, left : left + 28] = True
    return cloud


def flag_file(path, cloud, clear, cloudy, dtype=np.uint16, pixel=30):
    return write(path, np.where(cloud, cloudy, clear), pixel, dtype=dtype)


def labelled(values, pixel, names=None, corner=False, **attrs):
    values = np.asarray(values).reshape(-1, *np.shape(values)[-2:])
    rows, columns = (np.arange(length) + 0.5 * (not corner) for length in values.shape[1:])
    coords = {"y": TOP - pixel * rows, "x": LEFT + pixel * columns}
    coords.update({"band": list(names)} if names else {})
    return xarray.DataArray(values, coords, ("band", "y", "x"), attrs=attrs)


def with_rpc(name, values, first_row=0, step=1):
    """Seen at a slant, so that 400 m of height move the ground by ten fine pixels."""

    def terms(**factors):
        return " ".join(
            str(factors.get(key, 0)) for key in ["one", "east", "north", "up", *[""] * 16]
        )

    rpc = {
        **{"LINE_OFF": (48 - first_row) / step - 0.5, "SAMP_OFF": 56 / step - 0.5},
        **{
            "LINE_SCALE": 48 / step,
            "SAMP_SCALE": 56 / step,
            "HEIGHT_OFF": 400,
            "HEIGHT_SCALE": 400,
        },
        **{"LAT_OFF": 45, "LONG_OFF": 10, "LAT_SCALE": 0.013, "LONG_SCALE": 0.0214},
        **{"LINE_NUM_COEFF": terms(north=-1), "SAMP_NUM_COEFF": terms(east=1, up=0.18)},
        **{"LINE_DEN_COEFF": terms(one=1), "SAMP_DEN_COEFF": terms(one=1)},
    }
    stated = {key: str(value) for key, value in rpc.items()}
    return write(name, values, None, edit=lambda dataset: dataset.SetMetadata(stated, "RPC"))
