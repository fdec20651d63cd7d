"""mmt:classify"""

from ..mmt_plugin.tools.stages.options import CLASSIFY
from .base import JobAlgorithm


class Classify(JobAlgorithm):
    job = CLASSIFY
    keywords = "isodata,cluster,k-means,fuzzy,random forest"
