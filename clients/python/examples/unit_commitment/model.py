"""A unit commitment on scipy.optimize.milp. It knows no line limit until one is added."""

from __future__ import annotations

import time

import numpy as np
from scipy import optimize, sparse

import grpcscreen
from power_flow import PowerFlow
from units import Array, Units


class SolveError(Exception):
    """The solver proved the model infeasible, or ran out of time."""


class UnitCommitment:
    """Columns: output, on and start, each by hour and unit; then a flow for each hour and branch that some row needs."""

    def __init__(self, study: grpcscreen.Study, units: Units, power_flow: PowerFlow, mip_gap: float, time_limit: float) -> None:
        self.units, self.power_flow, self.periods = units, power_flow, study.period_ids
        self.mip_gap, self.seconds_left = mip_gap, time_limit
        forecasts = {load.id: load.demand_mw for load in study.network.loads}
        self.loads_mw = np.array([
            list((forecasts | {bound.id: bound.min_mw for bound in period.loads}).values()) for period in study.request.periods])
        self.columns = [("generator", name) for name in units.ids] + [("branch", branch.id) for branch in power_flow.branches]
        self.limits: list[list[tuple[sparse.csr_array, Array]]] = [[] for _ in self.periods]
        self.solves, self.objective = 0, np.nan

    @property
    def security_rows(self) -> int:
        return sum(len(bounds) for hour in self.limits for _, bounds in hour)

    def add(self, constraints: grpcscreen.ConstraintSet) -> None:
        rows, upper_bounds, _ = constraints.to_matrix(self.columns)
        self.limits[self.periods.index(constraints.period)].append((rows, upper_bounds))

    def solve(self) -> list[grpcscreen.Dispatch]:
        units, hours = self.units, len(self.periods)
        size = hours * len(units.ids)
        security = self._security_rows()
        width = security[0].A.shape[1]
        flows = np.full(width - 3 * size, np.inf)
        cost = np.tile([units.cost_per_mwh, units.cost_per_hour, units.cost_per_start], hours).ravel()
        has_output = (units.min_mw != 0) | (units.max_mw != 0)
        start = time.perf_counter()
        result = optimize.milp(
            np.r_[cost, np.zeros_like(flows)],
            integrality=np.r_[np.zeros(size), np.ones(2 * size), np.zeros_like(flows)],
            bounds=optimize.Bounds(
                np.r_[np.tile(np.minimum(units.min_mw, 0), hours), np.zeros(2 * size), -flows],
                np.r_[np.tile(np.maximum(units.max_mw, 0), hours), np.tile(has_output, 2 * hours), flows]),
            constraints=self._unit_rows(width) + security,
            options={"mip_rel_gap": self.mip_gap, "time_limit": max(self.seconds_left, 0.0)},
        )
        self.seconds_left -= time.perf_counter() - start
        self.solves += 1
        if result.status != 0:
            raise SolveError("out of time" if result.status == 1 else result.message)
        self.objective = result.fun
        self.output_mw, self.on, _ = result.x[:3 * size].reshape(3, hours, -1)
        return [grpcscreen.Dispatch(dict(zip(units.ids, output)), period=period) for period, output in zip(self.periods, self.output_mw)]

    def _unit_rows(self, width: int) -> list[optimize.LinearConstraint]:
        """Nothing is assumed of the hour before the first: a unit may begin on or off, at no cost."""
        units, hours, count = self.units, len(self.periods), len(self.units.ids)
        size = hours * count
        output, on, start = (sparse.eye(size, width, part * size, format="csr") for part in range(3))

        def times(values: Array) -> sparse.dia_matrix:
            return sparse.diags(np.tile(values, hours).astype(float))

        def earlier(lag: int) -> sparse.csr_matrix:
            """Each unit's value `lag` hours before, or in the first hour."""
            return sparse.eye(size, format="csr")[(np.maximum(np.arange(hours) - lag, 0)[:, None] * count + np.arange(count)).ravel()]

        lags = range(min(units.min_hours.max(), hours))
        recent_starts = sum(times(1.0 * (units.min_hours > lag)) @ sparse.eye(size, k=-lag * count) for lag in lags) @ start
        on_before_those = sum(times(1.0 * (units.min_hours == lag)) @ earlier(lag) for lag in np.unique(units.min_hours)) @ on
        rise, was_on = output - earlier(1) @ output, earlier(1) @ on
        stop = start - on + was_on
        # A unit starts to, and stops from, at most its minimum plus one hour's ramp.
        jump = times(np.abs(units.min_mw))
        demand_mw = self.loads_mw.sum(axis=1)
        return [
            optimize.LinearConstraint(sparse.kron(sparse.eye(hours), np.ones((1, count))) @ output, demand_mw, demand_mw),
            optimize.LinearConstraint(output - times(units.max_mw) @ on, ub=0),
            optimize.LinearConstraint(output - times(units.min_mw) @ on, lb=0),
            optimize.LinearConstraint(stop, lb=0),
            optimize.LinearConstraint(recent_starts - on, ub=0),  # minimum up time
            optimize.LinearConstraint(recent_starts + on_before_those, ub=1),  # minimum down time
            optimize.LinearConstraint(rise - times(units.ramp_mw) @ on - jump @ start, ub=0),
            optimize.LinearConstraint(-rise - times(units.ramp_mw) @ was_on - jump @ stop, ub=0),
        ]

    def _security_rows(self) -> list[optimize.LinearConstraint]:
        count = len(self.units.ids)
        on_outputs, on_flows, upper_bounds, factors, offsets_mw = [], [], [], [], []
        for limits, loads_mw in zip(self.limits, self.loads_mw):
            rows = sparse.vstack([sparse.csr_matrix((0, len(self.columns))), *(rows for rows, _ in limits)], format="csc")
            needed = np.flatnonzero(np.diff(rows.indptr)[count:])
            on_outputs.append(rows[:, :count])
            on_flows.append(rows[:, count + needed])
            upper_bounds += [bounds for _, bounds in limits]
            factors.append(sparse.csr_matrix(self.power_flow.shift_factors[needed]))
            offsets_mw.append(self.power_flow.flows_without_generation(loads_mw)[needed])

        def join(outputs: sparse.spmatrix, flows: sparse.spmatrix) -> sparse.csr_matrix:
            return sparse.hstack([outputs, sparse.csr_matrix((outputs.shape[0], 2 * outputs.shape[1])), flows], format="csr")

        offset_mw = np.concatenate(offsets_mw)
        return [
            optimize.LinearConstraint(join(-sparse.block_diag(factors), sparse.identity(len(offset_mw))), offset_mw, offset_mw),
            optimize.LinearConstraint(join(sparse.block_diag(on_outputs), sparse.block_diag(on_flows)), ub=np.concatenate([[], *upper_bounds])),
        ]
