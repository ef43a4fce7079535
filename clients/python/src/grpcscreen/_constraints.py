"""Constraints as objects, as a matrix, as a frame and as rows of a model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._known import Known
from ._modelling import Variables, model_rows
from ._quantities import SETPOINT_FIELDS, Dispatch, Inequality, Quantity, QuantityLike, read_inequality, to_quantity
from .v1 import constraint_pb2

if TYPE_CHECKING:
    import pandas
    import scipy.sparse

Added = TypeVar("Added")


class Constraint:
    """One side of one limit, in the base case or after one contingency. `message` is the contract's form of it."""

    def __init__(self, message: constraint_pb2.Constraint, known: Known) -> None:
        self.message = message
        self._known = known

    @property
    def kind(self) -> str:
        """What is monitored: "branch", "flowgate" or "generator"."""
        return str(self.message.WhichOneof("monitored"))

    @property
    def monitored(self) -> str:
        return str(getattr(self.message, self.kind))

    @property
    def contingency(self) -> str | None:
        """None for the base case."""
        return self.message.contingency or None

    @property
    def side(self) -> Literal["upper", "lower"]:
        return "upper" if self.message.side == constraint_pb2.SIDE_UPPER else "lower"

    @cached_property
    def inequality(self) -> Inequality:
        """Sparse, in branch flows: two terms after a single outage."""
        return read_inequality(self.message.inequality)

    @property
    def injection_form(self) -> Inequality | None:
        """The same without branch flows. Only with `shift_factors=True`."""
        return read_inequality(self.message.injection_form) if self.message.HasField("injection_form") else None

    @property
    def witness(self) -> Dispatch | None:
        """A point that only this constraint cuts off. Only with `witnesses=True`."""
        if not self.message.HasField("witness"):
            return None
        values: dict[str, Any] = {name: {each.id: each.value for each in getattr(self.message.witness, name)} for name in SETPOINT_FIELDS}
        # The server leaves out a load at the network's forecast, but to a Dispatch that would mean the middle of the period's range.
        values["loads"] = {load.id: load.demand_mw for load in self._known.network.loads} | values["loads"]
        return Dispatch(**values, period=self._known.period.id)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constraint) and self.message == other.message

    def __hash__(self) -> int:
        return hash((self.monitored, self.contingency, self.side))

    def __repr__(self) -> str:
        state = f"after {self.contingency}" if self.contingency else "in the base case"
        return f"<{self.kind} {self.monitored}, {self.side} limit {state}: {_formula(self.inequality)} <= {self.inequality.upper_bound:g}>"


@dataclass(frozen=True)
class Violation:
    constraint: Constraint
    excess_mw: float


def read_violations(messages: Iterable[constraint_pb2.Violation], known: Known) -> tuple[Violation, ...]:
    return tuple(Violation(Constraint(message.constraint, known), message.excess_mw) for message in messages)


class Matrix(NamedTuple):
    """coefficients @ x <= upper_bounds, where x[j] is the value of columns[j]."""

    coefficients: scipy.sparse.csr_array
    upper_bounds: NDArray[np.float64]
    columns: list[Quantity]


class ConstraintSet(Sequence[Constraint]):
    """Constraints of one period.

    A quantity that the period fixes, such as a known load, needs no column or variable: its value moves to the right side.
    Any other that is missing is an error, never a zero.
    """

    def __init__(self, constraints: Iterable[Constraint], known: Known) -> None:
        self._constraints = tuple(constraints)
        self._known = known

    @property
    def period(self) -> str:
        return self._known.period.id

    @overload
    def __getitem__(self, index: int) -> Constraint: ...

    @overload
    def __getitem__(self, index: slice) -> ConstraintSet: ...

    def __getitem__(self, index: int | slice) -> Constraint | ConstraintSet:
        return ConstraintSet(self._constraints[index], self._known) if isinstance(index, slice) else self._constraints[index]

    def __len__(self) -> int:
        return len(self._constraints)

    def __repr__(self) -> str:
        return f"<{len(self)} constraints of period {self.period!r}>"

    def to_matrix(self, columns: Iterable[QuantityLike] | None = None, *, injection_form: bool = False) -> Matrix:
        """One row for each constraint. The columns are the (kind, id) pairs given, or else all that occur."""
        from scipy.sparse import csr_array

        rows = list(self._inequalities(injection_form))
        if columns is None:
            names = list(dict.fromkeys(quantity for row in rows for quantity in row.terms))
        else:
            names = [to_quantity(pair) for pair in columns]
        position = {quantity: j for j, quantity in enumerate(names)}
        if len(position) < len(names):
            raise ValueError(f"The column {next(name for j, name in enumerate(names) if position[name] != j)} is listed twice.")
        starts, indices, values, upper_bounds = [0], [], [], []
        for row in rows:
            upper_bound = row.upper_bound
            for quantity, coefficient in row.terms.items():
                if quantity in position:
                    indices.append(position[quantity])
                    values.append(coefficient)
                elif quantity in self._known.fixed:
                    upper_bound -= coefficient * self._known.fixed[quantity]
                else:
                    hint = " Without flows, screen with shift_factors=True and pass injection_form=True." * (quantity.kind == "branch")
                    raise ValueError(f"There is no column for {quantity.kind} {quantity.id!r}, and the period does not fix it.{hint}")
            starts.append(len(indices))
            upper_bounds.append(upper_bound)
        # SciPy's solvers take only 32-bit indices.
        parts = np.array(values, dtype=float), np.array(indices, dtype=np.int32), np.array(starts, dtype=np.int32)
        return Matrix(csr_array(parts, shape=(len(rows), len(names))).sorted_indices(), np.array(upper_bounds, dtype=float), names)

    def to_frame(self) -> pandas.DataFrame:
        """One row for each constraint, to read and filter."""
        return to_frame([self])

    def add_to(
        self, add: Callable[[Any], Added], *, generators: Variables | None = None, branches: Variables | None = None,
        loads: Variables | None = None, links: Variables | None = None, phase_shifters: Variables | None = None,
    ) -> list[Added]:
        """Calls `add(expression <= bound)` for each constraint, and returns what it returned.

        Each keyword maps ids to variables, expressions or numbers, or is a function of the id.
        Without `branches`, the injection form is used, which needs `shift_factors=True`.
        All rows are built before the first is added, so a missing variable leaves the model as it was.
        """
        variables = {"generator": generators, "branch": branches, "load": loads, "link": links, "phase_shifter": phase_shifters}
        return [add(row) for row in model_rows(self._inequalities(branches is None), variables, self._known)]

    def _inequalities(self, injection_form: bool) -> Iterator[Inequality]:
        for constraint in self:
            if (row := constraint.injection_form if injection_form else constraint.inequality) is None:
                raise ValueError("A model without branch flows needs the injection form: ask for it with shift_factors=True.")
            yield row


def to_frame(sets: Iterable[ConstraintSet]) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pandas.DataFrame(
        [
            (each.period, row.kind, row.monitored, row.contingency or "", row.side, _formula(row.inequality), row.inequality.upper_bound)
            for each in sets for row in each
        ],
        columns=["period", "kind", "monitored", "contingency", "side", "terms", "upper_bound"],
    )


def _formula(inequality: Inequality) -> str:
    terms: Mapping[Quantity, float] = inequality.terms
    return " ".join(f"{coefficient:+.6g} {quantity}" for quantity, coefficient in terms.items()) or "0"
