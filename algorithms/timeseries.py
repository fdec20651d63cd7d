"""mmt:timeseries"""

from ..mmt_plugin.tools.timeseries.options import TIME_SERIES
from .base import JobAlgorithm


class TimeSeries(JobAlgorithm):
    job = TIME_SERIES
    keywords = "modis,daily,spatiotemporal,dates"
