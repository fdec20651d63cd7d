"""mmt:classspectra"""

from ..mmt_plugin.tools.spectral.options import CLASS_SPECTRA
from .base import JobAlgorithm


class ClassSpectra(JobAlgorithm):
    job = CLASS_SPECTRA
    keywords = "library,candidates,spectra"
