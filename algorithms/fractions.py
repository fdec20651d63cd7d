"""mmt:fractions"""

from ..mmt_plugin.jobs.catalogue import spectral
from .base import JobAlgorithm


class Fractions(JobAlgorithm):
    job = spectral.FRACTIONS
    keywords = "abundance,spectral unmixing,materials"
