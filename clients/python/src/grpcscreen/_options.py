"""The options of a screening."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from .v1 import screening_service_pb2 as service

_METHODS = {
    "minimal": service.SCREENING_METHOD_UNSPECIFIED,
    "cheap": service.SCREENING_METHOD_CHEAP_BOUNDS,
    "accurate": service.SCREENING_METHOD_ACCURATE_BOUNDS,
    "exhaustive": service.SCREENING_METHOD_EXHAUSTIVE,
}


class Options(TypedDict, total=False):
    """Keywords named after the fields of the contract's `Options`. `time_limit` is in seconds for each period."""

    method: Literal["minimal", "cheap", "accurate", "exhaustive"]
    tolerance_mw: float
    lp_backend: str
    time_limit: float | None
    generator_limits: bool
    relax_limits: bool
    shift_factors: bool
    witnesses: bool
    flow_bounds: bool


def merge_options(own: service.Options, given: Mapping[str, Any]) -> service.Options:
    """The study's own options, with those given laid over them."""
    merged = service.Options()
    merged.CopyFrom(own)
    for name, value in given.items():
        if name not in Options.__annotations__:
            raise TypeError(f"Unknown option {name!r}. There are: {', '.join(Options.__annotations__)}. Input options go to load().")
        if value is None:
            continue
        if name == "time_limit" and value == math.inf:
            merged.ClearField("time_limit")
        elif name == "time_limit":
            merged.time_limit.FromNanoseconds(round(value * 1e9))
        elif name != "method":
            setattr(merged, name, value)
        elif value in _METHODS:
            merged.method = _METHODS[value]
        else:
            raise ValueError(f"method must be one of {', '.join(_METHODS)}, not {value!r}.")
    return merged
