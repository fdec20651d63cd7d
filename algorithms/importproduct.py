"""mmt:importproduct"""

from ..mmt_plugin.tools.preparation.options import IMPORT
from .base import JobAlgorithm


class ImportProduct(JobAlgorithm):
    job = IMPORT
    keywords = "landsat,sentinel,modis,ecostress,aster,mtl,reflectance,kelvin"
