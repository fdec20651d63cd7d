"""mmt:endmembers"""

from ..mmt_plugin.jobs.catalogue import spectral
from .base import JobAlgorithm


class Endmembers(JobAlgorithm):
    job = spectral.ENDMEMBERS
    keywords = "pure,library,materials"
