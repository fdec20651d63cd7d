"""mmt:emissivity"""

from ..mmt_plugin.tools.spectral.options import EMISSIVITY
from .base import JobAlgorithm


class Emissivity(JobAlgorithm):
    job = EMISSIVITY
    keywords = "thermal,reference channel,temperature"
