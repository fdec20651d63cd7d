"""How a job talks to whoever started it."""

from __future__ import annotations

import logging

LOG = logging.getLogger("mmt_fusion")


class Feedback:
    """Logs to the `mmt_fusion` logger. Subclass it to show progress or to cancel."""

    def info(self, message: str) -> None:
        LOG.info("%s", message)

    def warn(self, message: str) -> None:
        LOG.warning("%s", message)

    def progress(self, fraction: float) -> None:
        """Told a number that rises from 0 to 1."""

    def cancelled(self) -> bool:
        """Asked often, and from any thread."""
        return False


class Silent(Feedback):
    """For inner runs whose findings would only repeat the outer one's."""

    def info(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        pass
