"""mmt:sharpenproduct"""

from ..mmt_plugin.tools.preparation.options import SHARPEN_PRODUCT
from .base import JobAlgorithm


class SharpenProduct(JobAlgorithm):
    job = SHARPEN_PRODUCT
    keywords = "landsat,sentinel,modis,ecostress,aster,thermal,download"
