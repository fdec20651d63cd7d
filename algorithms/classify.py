"""mmt:classify"""

from ..mmt_plugin.jobs.catalogue import stages
from .base import JobAlgorithm


class Classify(JobAlgorithm):
    job = stages.CLASSIFY
    keywords = "isodata,cluster,k-means,fuzzy,random forest"
