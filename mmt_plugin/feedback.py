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
    """For a look at a file whose findings are reported elsewhere."""

    def info(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        pass


class Recorder(Feedback):
    """Passes everything on, and keeps the messages for a report. A message is said only once."""

    def __init__(self, target: Feedback, muted: bool = False) -> None:
        self._target, self._muted = target, muted
        self.findings: list[str] = []
        self.warnings: list[str] = []

    def info(self, message: str) -> None:
        if not self._muted and message not in self.findings:
            self.findings.append(message)
            self._target.info(message)

    def detail(self, message: str) -> None:
        """For the log alone, not for a report."""
        self._target.info(message)

    def warn(self, message: str) -> None:
        if not self._muted and message not in self.warnings:
            self.warnings.append(message)
            self._target.warn(message)

    def progress(self, fraction: float) -> None:
        self._target.progress(fraction)

    def cancelled(self) -> bool:
        return self._target.cancelled()
