"""mmt:fractions"""

from ..mmt_plugin.tools.spectral.options import FRACTIONS
from .base import JobAlgorithm


class Fractions(JobAlgorithm):
    job = FRACTIONS
    keywords = "abundance,spectral unmixing,materials"
