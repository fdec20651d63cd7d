"""mmt:endmembers"""

from ..mmt_plugin.tools.spectral.options import ENDMEMBERS
from .base import JobAlgorithm


class Endmembers(JobAlgorithm):
    job = ENDMEMBERS
    keywords = "pure,library,materials"
