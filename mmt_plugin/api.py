"""Each job as a Python function, whose keywords are its options in lower case."""

from __future__ import annotations

import inspect
from itertools import accumulate
from operator import or_
from typing import Any, Callable

from .runtime.job import Job
from .tools.running import run_job


def as_function(job: Job) -> Callable[..., dict[str, Any]]:
    parameter = inspect.Parameter
    listed_first = [option for option in job.options if option.required or option.positional]
    # After a parameter with a default, a required one has one too, and the job refuses it.
    defaults = accumulate((not option.required for option in listed_first), or_)
    signature = inspect.Signature(
        [
            parameter(
                o.id.lower(),
                parameter.POSITIONAL_OR_KEYWORD,
                default=None if has else parameter.empty,
            )
            for o, has in zip(listed_first, defaults)
        ]
        + [
            parameter(option.id.lower(), parameter.KEYWORD_ONLY, default=option.default)
            for option in job.options
            if not (option.required or option.positional)
        ]
        + [parameter("feedback", parameter.KEYWORD_ONLY, default=None)]
    )

    def function(*arguments: Any, **keywords: Any) -> dict[str, Any]:
        given = signature.bind(*arguments, **keywords).arguments
        feedback = given.pop("feedback", None)
        return run_job(job, {name.upper(): value for name, value in given.items()}, feedback)

    listed = "\n".join(f"{o.id.lower()} ({o.expected}): {o.label}. {o.help}" for o in job.options)
    function.__doc__ = (
        f"{job.help}\n\n{listed}\n\nReturns the outputs' paths and any results, by id."
    )
    function.__name__ = function.__qualname__ = job.id
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function
