"""mmt:emissivity"""

from ..mmt_plugin.jobs.catalogue import spectral
from .base import JobAlgorithm


class Emissivity(JobAlgorithm):
    job = spectral.EMISSIVITY
    keywords = "thermal,reference channel,temperature"
