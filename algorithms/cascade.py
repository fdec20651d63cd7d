"""mmt:cascade"""

from ..mmt_plugin.jobs.catalogue import fusion
from .base import JobAlgorithm


class Cascade(JobAlgorithm):
    job = fusion.CASCADE
    keywords = "aster,sentinel,levels,sharpen"
