"""mmt:findbands"""

from ..mmt_plugin.tools.spectral.options import FIND_BANDS
from .base import JobAlgorithm


class FindBands(JobAlgorithm):
    job = FIND_BANDS
    keywords = "ndvi,wavelength"
