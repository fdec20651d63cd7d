"""mmt:contributions"""

from ..mmt_plugin.tools.stages.options import CONTRIBUTE
from .base import JobAlgorithm


class Contributions(JobAlgorithm):
    job = CONTRIBUTE
    keywords = "fractions,psf,abundance"
