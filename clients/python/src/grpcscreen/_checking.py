"""CheckDispatch, and the loop around it."""

from __future__ import annotations

import queue
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypedDict

from ._connection import Connection
from ._constraints import Constraint, ConstraintSet, Violation, read_violations
from ._errors import GrpcScreenError, NotConvergedError, UnavailableError, read_warning, warn
from ._known import Known
from ._options import merge_options
from ._pieces import model_pieces
from ._quantities import SETPOINT_FIELDS, Dispatch, by_id, to_id
from ._study import Study
from .v1.network_pb2 import Setpoint
from .v1.period_pb2 import Period
from .v1.screening_service_pb2 import Check, CheckDispatchRequest, CheckDispatchResponse, Options

# The worst violations tend to be one branch under many contingencies, so a round must look far down the list for the others.
_LISTED_PER_ROUND = 10_000


class CheckOptions(TypedDict, total=False):
    """The options that apply to a check."""

    tolerance_mw: float
    generator_limits: bool
    shift_factors: bool


@dataclass(frozen=True)
class CheckResult:
    """The worst violations of one dispatch, worst first, out of `violation_count`."""

    period: str
    violations: tuple[Violation, ...]
    violation_count: int

    @property
    def secure(self) -> bool:
        return self.violation_count == 0


@dataclass(frozen=True)
class Enforcement:
    """How `enforce` ended. What `checks` still lists, the model has a row for, and chose to exceed."""

    solves: int
    added: int
    checks: tuple[CheckResult, ...]


class Checker:
    """An open CheckDispatch call: the grid is sent once for any number of checks. For one thread."""

    def __init__(self, connection: Connection, study: Study, options: Mapping[str, Any]) -> None:
        if unknown := options.keys() - CheckOptions.__annotations__.keys():
            raise TypeError(f"A check has no option {min(unknown)!r}. There are: {', '.join(CheckOptions.__annotations__)}.")
        request = study.copy().request
        own = Options(**{name: getattr(request.options, name) for name in CheckOptions.__annotations__})
        self._periods = {period.id: Known(request.network, period) for period in request.periods or [Period()]}
        self._requests: queue.SimpleQueue[CheckDispatchRequest | None] = queue.SimpleQueue()
        for piece in model_pieces(CheckDispatchRequest, request, merge_options(own, options)).all:
            self._requests.put(piece)
        self._responses = connection.call("ScreeningService/CheckDispatch", iter(self._requests.get, None), CheckDispatchResponse)
        self._is_open = True

    def __enter__(self) -> Checker:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._is_open = False
        self._requests.put(None)
        self._responses.close()

    def check(self, dispatch: Dispatch, max_violations: int = 100) -> CheckResult:
        """Tests the dispatch against every constraint. After an error from the server, this checker is closed."""
        if not self._is_open:
            raise GrpcScreenError("This checker is closed.")
        self._requests.put(CheckDispatchRequest(checks=[self._write(dispatch, max_violations)]))
        try:
            if (response := next(self._responses, None)) is None:
                raise UnavailableError("The server ended the call without answering the check.")
        except BaseException:
            # An answer still on its way would be taken for that of the next check.
            self.close()
            raise
        # A list that was cut shows in the count.
        warn(read_warning(each) for each in response.warnings if each.code != "violations-cut")
        return CheckResult(response.dispatch, read_violations(response.violations, self._known(dispatch.period)), response.violation_count)

    def enforce(
        self, solve: Callable[[], Dispatch | Iterable[Dispatch]], add: Callable[[ConstraintSet], object], *,
        present: Iterable[ConstraintSet] = (), max_solves: int = 50,
    ) -> Enforcement:
        """Solves, checks, adds what is violated and repeats, until the model has a row for all that is violated.

        `solve()` returns a dispatch for each period. `add(constraints)` gets, for one period, the worst missing constraint
        of each side of each monitored element. `present` is what the model has already, such as a screening's `values()`.
        No constraint is added twice, so the loop also ends where limits are soft.
        """
        in_model: dict[str, set[Hashable]] = {period: set() for period in self._periods}
        for constraints in present:
            in_model[self._known(constraints.period).period.id].update(map(_identity, constraints))
        added = 0
        for solves in range(1, max_solves + 1):
            solved = solve()
            dispatches = [solved] if isinstance(solved, Dispatch) else list(solved)
            periods = [self._known(dispatch.period).period.id for dispatch in dispatches]
            if unsolved := [period for period in self._periods if period not in periods]:
                raise ValueError(f"solve() returned no dispatch for period {unsolved[0]!r}.")
            checks = [self.check(dispatch, _LISTED_PER_ROUND + len(in_model[period])) for dispatch, period in zip(dispatches, periods)]
            added_before = added
            for check in checks:
                if missing := _worst_missing(check.violations, in_model[check.period]):
                    add(ConstraintSet(missing, self._periods[check.period]))
                    in_model[check.period].update(map(_identity, missing))
                    added += len(missing)
            if added == added_before:
                if any(check.violation_count > len(check.violations) for check in checks):
                    raise NotConvergedError("The model exceeds more of its own rows than one answer can list, which hides any others.")
                return Enforcement(solves, added, tuple(checks))
        raise NotConvergedError(f"Constraints are still being added after {max_solves} solves.")

    def _known(self, period: object) -> Known:
        if period is None and len(self._periods) == 1:
            return next(iter(self._periods.values()))
        if period is None or to_id(period) not in self._periods:
            raise ValueError(f"The period {period!r} is not one of the study's, such as {next(iter(self._periods))!r}.")
        return self._periods[to_id(period)]

    def _write(self, dispatch: Dispatch, max_violations: int) -> Check:
        period = self._known(dispatch.period).period
        check = Check(ratings=period.ratings, max_violations=max_violations)
        check.dispatch.id = period.id
        for name in SETPOINT_FIELDS:
            values = by_id(getattr(dispatch, name), name)
            if name == "loads":
                values = {bound.id: (bound.min_mw + bound.max_mw) / 2 for bound in period.loads} | values
            if unset := [key for key, value in values.items() if value is None]:
                raise ValueError(f"The dispatch's {name}[{unset[0]!r}] is None.")
            getattr(check.dispatch, name).extend([Setpoint(id=key, value=value) for key, value in values.items()])
        return check


def _identity(constraint: Constraint) -> Hashable:
    """The segments of an emergency curve share a name, so the numbers are part of it."""
    row = constraint.inequality
    terms = frozenset((quantity, round(coefficient, 6)) for quantity, coefficient in row.terms.items())
    return constraint.kind, constraint.monitored, constraint.contingency, constraint.side, terms, round(row.upper_bound, 4)


def _worst_missing(violations: Iterable[Violation], in_model: set[Hashable]) -> list[Constraint]:
    worst: dict[Hashable, Constraint] = {}
    for violation in violations:
        constraint = violation.constraint
        element = constraint.kind, constraint.monitored, constraint.side
        if element not in worst and _identity(constraint) not in in_model:
            worst[element] = constraint
    return list(worst.values())
