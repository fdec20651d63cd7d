"""mmt:compare"""

from ..mmt_plugin.tools.quality.options import COMPARE
from .base import JobAlgorithm


class Compare(JobAlgorithm):
    job = COMPARE
    keywords = "wald,rank,sensitivity"
