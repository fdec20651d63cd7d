"""`python -m mmt_fusion` is the `mmt-fusion` command."""

import sys

from .mmt_plugin.cli import main

sys.exit(main())
