"""mmt:importproduct"""

from ..mmt_plugin.jobs.catalogue import preparation
from .base import JobAlgorithm


class ImportProduct(JobAlgorithm):
    job = preparation.IMPORT
    keywords = "landsat,sentinel,mtl,reflectance,kelvin"
