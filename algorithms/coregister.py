"""mmt:coregister"""

from ..mmt_plugin.tools.calibration.options import COREGISTER
from .base import JobAlgorithm


class Coregister(JobAlgorithm):
    job = COREGISTER
    keywords = "align,shift,tie points,registration"
