"""mmt:fuse"""

from ..mmt_plugin.jobs.catalogue import fusion
from .base import JobAlgorithm


class Fuse(JobAlgorithm):
    job = fusion.FUSE
    keywords = "sharpen,downscale,pansharpen,thermal,resolution"
