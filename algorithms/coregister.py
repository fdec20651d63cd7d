"""mmt:coregister"""

from ..mmt_plugin.jobs.catalogue import calibration
from .base import JobAlgorithm


class Coregister(JobAlgorithm):
    job = calibration.COREGISTER
    keywords = "align,shift,tie points,registration"
