"""mmt:unmix"""

from ..mmt_plugin.tools.stages.options import UNMIX
from .base import JobAlgorithm


class Unmix(JobAlgorithm):
    job = UNMIX
    keywords = "least squares,window,signals"
