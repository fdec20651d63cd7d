"""mmt:unmix"""

from ..mmt_plugin.jobs.catalogue import stages
from .base import JobAlgorithm


class Unmix(JobAlgorithm):
    job = stages.UNMIX
    keywords = "least squares,window,signals"
