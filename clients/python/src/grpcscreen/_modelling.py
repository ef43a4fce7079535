"""Rows for any modelling layer that overloads `*`, `+` and `<=`."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._known import Known
from ._quantities import Inequality, Quantity, by_id

Variables = Mapping[Any, Any] | Callable[[str], Any]

# The contract's default tolerance.
_TOLERANCE_MW = 1e-3


def model_rows(rows: Iterable[Inequality], variables: Mapping[str, Variables | None], known: Known) -> list[Any]:
    lookups = {kind: _lookup(kind, given) for kind, given in variables.items()}
    built = []
    for row in rows:
        parts, upper_bound = [], row.upper_bound
        for quantity, coefficient in row.terms.items():
            if (value := lookups[quantity.kind](quantity.id)) is None:
                value = _fixed_value(quantity, known)
            if isinstance(value, numbers.Real):
                upper_bound -= coefficient * float(value)
            else:
                parts.append(coefficient * value)
        # A row without variables is a bool, which modelling layers refuse or ignore.
        if parts:
            built.append(_sum(parts) <= upper_bound)
        elif not upper_bound >= -_TOLERANCE_MW:
            raise ValueError(f"Period {known.period.id!r} has a constraint that its fixed values alone exceed, by {-upper_bound:g} MW.")
    return built


def _lookup(kind: str, given: Variables | None) -> Callable[[str], Any]:
    if callable(given) and not hasattr(given, "items"):
        return given
    return by_id({} if given is None else given, f"The variables of each {kind}").get


def _fixed_value(quantity: Quantity, known: Known) -> float:
    if quantity not in known.fixed:
        raise ValueError(f"There is no variable for {quantity.kind} {quantity.id!r}, and the period does not fix it.")
    return known.fixed[quantity]


def _sum(parts: list[Any]) -> Any:
    """By halves: `+` copies its operands in most layers, so `sum` would take quadratic time on a dense row."""
    middle = len(parts) // 2
    return _sum(parts[:middle]) + _sum(parts[middle:]) if middle else parts[0]
