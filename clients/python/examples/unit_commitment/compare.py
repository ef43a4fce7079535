"""Solves one security-constrained unit commitment three ways: with all constraints, by the resolve loop, and screened once."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import grpcscreen
from model import SolveError, UnitCommitment
from power_flow import PowerFlow
from units import read_units

EXAMPLES = Path(__file__).resolve().parents[4] / "examples"

Schedule = list[grpcscreen.Dispatch]


def with_all_constraints(study: grpcscreen.Study, model: UnitCommitment) -> Schedule:
    full_set = model.power_flow.full_set()
    for hour in model.limits:
        hour.append(full_set)
    return model.solve()


def by_resolve_loop(study: grpcscreen.Study, model: UnitCommitment) -> Schedule:
    schedule: Schedule = []

    def solve() -> Schedule:
        schedule[:] = model.solve()
        return schedule

    with grpcscreen.Client() as client, client.checker(study) as checker:
        checker.enforce(solve, model.add)
    return schedule


def screened_once(study: grpcscreen.Study, model: UnitCommitment) -> Schedule:
    for constraints in grpcscreen.screen(study).values():
        model.add(constraints)
    return model.solve()


WAYS: dict[str, Callable[[grpcscreen.Study, UnitCommitment], Schedule]] = {
    "all": with_all_constraints, "loop": by_resolve_loop, "screened": screened_once,
}


@dataclass(frozen=True)
class Run:
    """Times include starting a server, and its work. `violations` is None if the way found no schedule."""

    way: str
    model: UnitCommitment
    wall_seconds: float
    cpu_seconds: float
    milp_seconds: float
    violations: int | None
    failure: str

    def __str__(self) -> str:
        objective = "-" if self.failure else f"{self.model.objective:,.0f}"
        return (f"{self.way:9}{objective:>13}{self.model.security_rows:>11,}{self.model.solves:>8}{self.wall_seconds:>9.1f}"
                f"{self.cpu_seconds:>9.1f}{self.milp_seconds:>9.1f}  {self.failure or self.violations}")


HEADING = f"{'way':9}{'objective':>13}{'rows':>11}{'solves':>8}{'wall s':>9}{'CPU s':>9}{'MILP s':>9}  violations"


def run(way: str, study: grpcscreen.Study, model: UnitCommitment) -> Run:
    wall, cpu, budget = time.perf_counter(), sum(os.times()[:4]), model.seconds_left
    try:
        schedule, failure = WAYS[way](study, model), ""
    except SolveError as error:
        schedule, failure = [], str(error)
    wall, cpu = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
    with grpcscreen.Client() as client, client.checker(study) as checker:
        violations = sum(checker.check(dispatch).violation_count for dispatch in schedule)
    return Run(way, model, wall, cpu, budget - model.seconds_left, None if failure else violations, failure)


def parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("case", nargs="?", type=Path, default=EXAMPLES / "synthetic.m", help="a MATPOWER case with costs")
    parser.add_argument("--load-profile", type=Path, default=EXAMPLES / "synthetic-profile.csv", help="one hour a row")
    parser.add_argument("--first-hour", type=int, default=4, help="counting from 0; after the profile's last hour comes its first")
    parser.add_argument("--hours", type=int, default=4, help="how many hours to commit")
    parser.add_argument("--emergency-ratio", type=float, help="as for grpcscreen screen")
    parser.add_argument("--ratings", type=Path, help="as for grpcscreen screen")
    parser.add_argument("--ways", nargs="+", choices=WAYS, default=list(WAYS), help="which to run")
    parser.add_argument("--mip-gap", type=float, default=1e-3, help="relative")
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for all the MILP solves of one way")
    return parser.parse_args(arguments)


def compare(arguments: list[str] | None = None) -> list[Run]:
    given = parse(arguments)
    study = grpcscreen.load(given.case, load_profile=given.load_profile, emergency_ratio=given.emergency_ratio, ratings=given.ratings)
    day = list(study.copy().request.periods)
    if not 1 <= given.hours <= len(day):
        raise ValueError(f"--hours must be from 1 to {len(day)}.")
    del study.request.periods[:]
    study.request.periods.extend(day[(given.first_hour + hour) % len(day)] for hour in range(given.hours))
    units, power_flow = read_units(study, given.case), PowerFlow(study)
    print(f"{given.case.name}: {len(study.network.buses)} buses, {len(units.ids)} units, {given.hours} hours, MIP gap {given.mip_gap:g}")
    print(HEADING, flush=True)
    runs = []
    for way in given.ways:
        runs.append(run(way, study, UnitCommitment(study, units, power_flow, given.mip_gap, given.time_limit)))
        print(runs[-1], flush=True)
    return runs


def agree(runs: list[Run]) -> bool:
    objectives = [each.model.objective for each in runs]
    return all(each.violations == 0 for each in runs) and max(objectives) - min(objectives) <= runs[0].model.mip_gap * abs(max(objectives))


if __name__ == "__main__":
    try:
        sys.exit(None if agree(compare()) else "Not every way found a secure schedule of the same cost, within the gap.")
    except (grpcscreen.GrpcScreenError, OSError, ValueError) as problem:
        sys.exit(str(problem))
