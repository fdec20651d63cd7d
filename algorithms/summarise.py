"""mmt:summarise"""

from ..mmt_plugin.tools.summary.options import SUMMARISE
from .base import JobAlgorithm


class Summarise(JobAlgorithm):
    job = SUMMARISE
    keywords = "summarize,ndvi,index,composite,monthly,phenology,degree days,time series"
