"""mmt:hyperfuse"""

from ..mmt_plugin.jobs.catalogue import calibration
from .base import JobAlgorithm


class Hyperfuse(JobAlgorithm):
    job = calibration.HYPERFUSE
    keywords = "hyperspectral,sfim,sscn,cnmf"
