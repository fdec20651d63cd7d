"""mmt:timeseries"""

from ..mmt_plugin.jobs.catalogue import fusion
from .base import JobAlgorithm


class TimeSeries(JobAlgorithm):
    job = fusion.TIME_SERIES
    keywords = "modis,daily,spatiotemporal,dates"
