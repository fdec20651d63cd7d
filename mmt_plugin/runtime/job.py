"""A job's declaration: all that a front end needs to offer it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Callable, NamedTuple

from ..errors import InputError, SettingError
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
    """QGIS loads every job at start-up, so a declaration knows nothing of the code behind it."""

    id: str
    group: str
    title: str
    help: str
    options: tuple[Option[object], ...]
    results: tuple[Result, ...] = ()
    check: Callable[[Mapping[str, Any]], None] = lambda values: None
    """Refuses settings that contradict each other, without opening any file."""

    lacks: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Why it does not offer an option that jobs of its kind share, by that option's id."""

    checks_pair: bool = False
    """Its two images can be refused by their headers, before a run."""
    needs_parallel_grids: bool = False
    """An MI on a slant is resampled for it."""
    is_series: bool = False
    """Its inputs are many dates, whose bands are chosen to suit the other side."""
    lists_inputs: bool = False
    """It lists its inputs itself, so nothing is chosen from them or refused beforehand."""
    needs_map: bool = False
    """Images that are placed by RPCs are put on a map for it."""

    def parse(self, given: Mapping[str, Any]) -> dict[str, Any]:
        unknown = set(given) - {option.id for option in self.options}
        for name in sorted(unknown & set(self.lacks)):
            message = tr("{job} has no option {name}: {reason}.")
            raise InputError(message.format(job=self.id, name=name, reason=self.lacks[name]))
        if unknown:
            raise InputError(
                tr("{job} has no option {names}.").format(
                    job=self.id, names=", ".join(sorted(unknown))
                )
            )
        values = {option.id: option.parse(given.get(option.id)) for option in self.options}
        self.check(values)
        return values

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """Puts a refused setting, and a missing package, in the user's terms."""
        try:
            yield
        except SettingError as error:
            for option in self.options:
                if option.id == error.setting:
                    raise option.error(error.problem) from None
            raise
        except ModuleNotFoundError as error:
            package = (error.name or "").partition(".")[0]
            if package not in PACKAGES:
                raise
            raise missing_package(package) from error
