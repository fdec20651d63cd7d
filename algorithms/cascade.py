"""mmt:cascade"""

from ..mmt_plugin.tools.fusion.options import CASCADE
from .base import JobAlgorithm


class Cascade(JobAlgorithm):
    job = CASCADE
    keywords = "aster,sentinel,levels,sharpen"
