"""mmt:reconstruct"""

from ..mmt_plugin.tools.stages.options import RECONSTRUCT
from .base import JobAlgorithm


class Reconstruct(JobAlgorithm):
    job = RECONSTRUCT
    keywords = "restore,sharpen"
