"""mmt:fuse"""

from ..mmt_plugin.tools.fusion.options import FUSE
from .base import JobAlgorithm


class Fuse(JobAlgorithm):
    job = FUSE
    keywords = "sharpen,downscale,pansharpen,thermal,resolution"
