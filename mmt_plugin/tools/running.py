"""The one way in which every front end runs a job. Its code is imported only then."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from ..feedback import Feedback
from ..runtime.blas_threads import explaining_memory, reserve_buffers
from ..runtime.job import Job
from .catalogue import FEATURES


def run_job(job: Job, given: Mapping[str, Any], feedback: Feedback | None = None) -> dict[str, Any]:
    """Returns the paths of the outputs and the results, by id."""
    values = job.parse(given)
    with job.explaining_errors(), explaining_memory():
        reserve_buffers(1)  # some modules multiply matrices as they are imported
        from ..runtime.run import perform
        from .inputs.scenes import with_scenes

        code = import_module(f".{job.id}", FEATURES[job.id])
        return perform(
            job,
            lambda run: code.execute(with_scenes(run)),
            values,
            feedback or Feedback(),
        )


def precheck(job: Job, given: Mapping[str, Any]) -> None:
    """Raise the errors that show without reading the images through."""
    values = job.parse(given)
    if job.checks_pair:
        with job.explaining_errors():
            from .inputs.precheck import check_pair

            check_pair(job, values)
