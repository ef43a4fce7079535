"""What a screening returns."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._constraints import Constraint, ConstraintSet, read_violations, to_frame
from ._errors import ScreeningWarning
from ._known import Known
from ._quantities import Id, to_id
from .v1 import screening_service_pb2 as service

if TYPE_CHECKING:
    import pandas


class Outcome(enum.Enum):
    """In every case the kept constraints allow the same points as the full set."""

    MINIMAL = service.OUTCOME_MINIMAL
    """None of them can be left out."""
    SUFFICIENT = service.OUTCOME_SUFFICIENT
    """Some may be redundant."""
    INFEASIBLE = service.OUTCOME_INFEASIBLE
    """No secure point exists."""


@dataclass(frozen=True)
class Stage:
    """What one stage of the screening left, and what it cost."""

    name: str
    remaining: int
    lp_solves: int
    proof_searches: int
    seconds: float


def read_stages(summary: service.Summary) -> tuple[Stage, ...]:
    return tuple(
        Stage(stage.name, stage.remaining, stage.lp_solves, stage.proof_searches, stage.elapsed.ToNanoseconds() / 1e9)
        for stage in summary.stages)


class PeriodResult(ConstraintSet):
    """The complete set of one period's kept constraints, out of `total`."""

    def __init__(
        self, constraints: Iterable[Constraint], known: Known, summary: service.Summary,
        flow_bounds: dict[str, tuple[float, float]], warnings: Iterable[ScreeningWarning],
    ) -> None:
        super().__init__(constraints, known)
        self.outcome = Outcome(summary.outcome)
        self.total: int = summary.total
        self.stages = read_stages(summary)
        self.shortfalls = read_violations(summary.shortfalls, known)
        self.flow_bounds = flow_bounds
        self.warnings = tuple(warnings)

    def __repr__(self) -> str:
        return f"<Period {self.period!r}: {len(self):,} of {self.total:,} constraints kept, {self.outcome.name.lower()}>"


class Results(Mapping[Id, PeriodResult]):
    """Every period's result by its id, in the study's order. `warnings` are about the model as a whole."""

    def __init__(self, periods: Iterable[PeriodResult], warnings: Iterable[ScreeningWarning]) -> None:
        self._periods = {result.period: result for result in periods}
        self.warnings = tuple(warnings)

    def __getitem__(self, period: Id) -> PeriodResult:
        return self._periods[to_id(period)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._periods)

    def __len__(self) -> int:
        return len(self._periods)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.values()))

    def to_frame(self) -> pandas.DataFrame:
        """One row for each constraint of each period."""
        return to_frame(self.values())
