"""Too little memory ends in an error that says so."""

import subprocess
import sys

import pytest

# Room for the work, but not for the buffers of OpenBLAS, which would wait for them for ever.
LIMITED = """
import resource, sys
import mmt_fusion, scipy.linalg, scipy.ndimage, osgeo.gdal
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (100 << 20),) * 2)
mmt_fusion.fuse(*sys.argv[1:], "out.tif", threads=8)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
def test_a_limit_on_address_space_gives_the_clear_error(scene):
    command = [sys.executable, "-c", LIMITED, str(scene.ci), str(scene.mi)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert "There is not enough memory" in done.stderr
