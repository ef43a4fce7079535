"""Ids, and the base-case quantities that constraints speak of."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, get_args

from .v1 import network_pb2

Id = str | int

Kind = Literal["generator", "load", "branch", "link", "phase_shifter"]


def to_id(value: object) -> str:
    """The contract's ids are text. A whole number stands for its digits, also as a float, which is how tables hold it."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and float(value).is_integer():
        return str(int(value) if isinstance(value, numbers.Integral) else int(float(value)))
    raise TypeError(f"An id must be text or a whole number, not {value!r}.")


def to_ids(values: Id | Iterable[Id]) -> list[str]:
    if isinstance(values, Iterable) and not isinstance(values, (str, bytes)):
        return [to_id(value) for value in values]
    return [to_id(values)]


def by_id(values: Any, what: str) -> dict[str, Any]:
    """From anything with `items()`: a dict, a pandas Series, an indexed Pyomo variable."""
    if not hasattr(values, "items"):
        raise TypeError(f"{what} must map ids to values, but is a {type(values).__name__}.")
    found: dict[str, Any] = {}
    for key, value in values.items():
        if (name := to_id(key)) in found:
            raise ValueError(f"{what} lists the id {name!r} twice.")
        found[name] = value
    return found


class Quantity(NamedTuple):
    """One element's base-case value, in MW (degrees for a phase shifter). A plain (kind, id) pair does as well."""

    kind: Kind
    id: str

    def __str__(self) -> str:
        return f"{self.kind}:{self.id}"


QuantityLike = tuple[str, Id]


def to_quantity(pair: QuantityLike) -> Quantity:
    for kind in get_args(Kind):
        if isinstance(pair, tuple) and len(pair) == 2 and pair[0] == kind:
            return Quantity(kind, to_id(pair[1]))
    raise ValueError(f"A quantity is a pair (kind, id) with a kind of {', '.join(get_args(Kind))}, not {pair!r}.")


@dataclass(frozen=True)
class Inequality:
    """sum(coefficient * quantity) <= upper_bound."""

    terms: Mapping[Any, float]
    upper_bound: float


def write_terms(terms: Mapping[Any, float]) -> list[network_pb2.Term]:
    written = []
    for pair, coefficient in terms.items():
        term = network_pb2.Term(coefficient=coefficient)
        setattr(term, *to_quantity(pair))
        written.append(term)
    return written


def read_inequality(message: network_pb2.Inequality) -> Inequality:
    terms: dict[Quantity, float] = {}
    for term in message.terms:
        kind: Any = term.WhichOneof("quantity")
        quantity = Quantity(kind, getattr(term, kind))
        terms[quantity] = terms.get(quantity, 0.0) + term.coefficient
    return Inequality(terms, message.upper_bound)


SETPOINT_FIELDS = ("generators", "loads", "links", "phase_shifters")


@dataclass(frozen=True)
class Dispatch:
    """An operating point, by id. `period` names the study's period whose ratings and loads apply, if it has several.

    What is not listed is 0 for a generator or link, and the middle of its range for a load or phase shifter.
    """

    generators: Mapping[Any, float] = field(default_factory=dict)
    loads: Mapping[Any, float] = field(default_factory=dict)
    links: Mapping[Any, float] = field(default_factory=dict)
    phase_shifters: Mapping[Any, float] = field(default_factory=dict)
    period: Id | None = None
