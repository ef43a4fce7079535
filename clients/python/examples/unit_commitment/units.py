"""The generating units of a case. Costs come from its gencost table, and what a case does not say is made up by size."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import grpcscreen
from grpcscreen.v1.network_pb2 import COMMITMENT_OFF

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Units:
    """One entry for each generator of the study. Periods are hours."""

    ids: list[str]
    min_mw: Array
    max_mw: Array
    ramp_mw: Array
    min_hours: NDArray[np.int64]
    cost_per_mwh: Array
    cost_per_hour: Array
    cost_per_start: Array


def read_units(study: grpcscreen.Study, case: Path) -> Units:
    generators = study.network.generators
    in_service = np.array([unit.commitment != COMMITMENT_OFF for unit in generators])
    max_mw = in_service * np.array([unit.max_mw for unit in generators])
    stated_min_mw = in_service * np.array([unit.min_mw for unit in generators])
    # A MATPOWER generator's id is its row, from 1.
    start, linear, constant = _read_costs(case)[[int(unit.id) - 1 for unit in generators]].T
    return Units(
        ids=[unit.id for unit in generators],
        min_mw=np.where(stated_min_mw == 0, 0.3 * max_mw, stated_min_mw),
        max_mw=max_mw,
        ramp_mw=np.where(max_mw > 150, 0.4, 1.0) * (max_mw - np.minimum(stated_min_mw, 0)),
        min_hours=np.select([max_mw > 300, max_mw > 150, max_mw > 50], [6, 4, 2], 1),
        cost_per_mwh=linear,
        cost_per_hour=np.where(constant > 0, constant, 2 * np.abs(max_mw)),
        cost_per_start=np.where(start > 0, start, 20 * np.abs(max_mw)),
    )


def _read_costs(case: Path) -> Array:
    """Start-up cost, and the linear and constant terms of the polynomial. GrpcScreen itself has no use for costs."""
    table = re.search(r"gencost\s*=\s*\[(.*?)\]", re.sub(r"%.*", "", case.read_text(errors="replace")), re.DOTALL)
    rows = [[float(cell) for cell in line.split()] for line in re.split(r"[;\n]", table[1]) if line.strip()] if table else []
    if not rows or any(row[0] != 2 or row[3] < 2 for row in rows):
        raise ValueError(f"{case}: this example needs a MATPOWER gencost table of polynomials.")
    return np.array([(row[1], row[2 + int(row[3])], row[3 + int(row[3])]) for row in rows])
