"""mmt:contributions"""

from ..mmt_plugin.jobs.catalogue import stages
from .base import JobAlgorithm


class Contributions(JobAlgorithm):
    job = stages.CONTRIBUTE
    keywords = "fractions,psf,abundance"
