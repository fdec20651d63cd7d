"""mmt:classspectra"""

from ..mmt_plugin.jobs.catalogue import spectral
from .base import JobAlgorithm


class ClassSpectra(JobAlgorithm):
    job = spectral.CLASS_SPECTRA
    keywords = "library,candidates,spectra"
