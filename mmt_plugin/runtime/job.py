"""A job's declaration, and the one way in which every front end runs it."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple

from ..about import ROOT
from ..errors import InputError
from ..feedback import Feedback
from ..i18n import tr
from ..packages import PACKAGES, missing_package
from .option import Option


class Result(NamedTuple):
    """A number or a text that a job returns beside its files."""

    id: str
    label: str
    is_text: bool = False


@dataclass(frozen=True)
class Job:
    """The work itself is `execute` in the module named `id`, imported when it is first needed."""

    id: str
    group: str
    title: str
    help: str
    options: tuple[Option, ...]
    results: tuple[Result, ...] = ()
    check: Callable[[Mapping[str, Any]], None] = lambda values: None
    """Refuses settings that contradict each other, without opening any file."""

    has_series: bool = False
    """CI and MI hold several dates, so they are not one pair."""

    def precheck(self, given: Mapping[str, Any]) -> None:
        """Raise the errors that show without reading the images through."""
        values = self.parse(given)
        if {"CI", "MI"} <= {o.id for o in self.options if o.required} and not self.has_series:
            self._module("precheck").check_pair(self, values)

    def parse(self, given: Mapping[str, Any]) -> dict[str, Any]:
        unknown = set(given) - {option.id for option in self.options}
        if unknown:
            raise InputError(
                tr("{job} has no option {names}.").format(
                    job=self.id, names=", ".join(sorted(unknown))
                )
            )
        values = {option.id: option.parse(given.get(option.id)) for option in self.options}
        self.check(values)
        return values

    def run(self, given: Mapping[str, Any], feedback: Feedback | None = None) -> dict[str, Any]:
        """Returns the paths of the outputs and the results, by id."""
        values = self.parse(given)
        return self._module("run").perform(  # type: ignore[no-any-return]
            self, self._module(self.id).execute, values, feedback or Feedback()
        )

    def _module(self, name: str) -> Any:
        try:
            return importlib.import_module(_home(name), __package__)
        except ModuleNotFoundError as error:
            package = (error.name or "").partition(".")[0]
            if package not in PACKAGES:
                raise
            raise missing_package(package) from error


def _home(name: str) -> str:
    folders = ("runtime", "pipeline", "tools/*")
    found = next(path for folder in folders for path in ROOT.glob(f"mmt_plugin/{folder}/{name}.py"))
    return ".." + ".".join(found.with_suffix("").relative_to(ROOT / "mmt_plugin").parts)
