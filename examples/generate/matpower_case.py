"""The synthetic grid as a MATPOWER case."""
from collections.abc import Iterable

from synthetic_grid import EMERGENCY_RATIO, Grid

HEADER = """function mpc = synthetic
%SYNTHETIC  A made-up 345 and 138 kV grid at its daily peak, for DC studies. Written by generate/generate.py.
%   Pg is secure against every single outage of a branch or generator; the cheapest dispatch is not.

mpc.version = '2';
mpc.baseMVA = 100;
"""


def table(name: str, columns: str, rows: Iterable[list[float]]) -> str:
    lines = "".join("\t" + "\t".join(f"{value:.8g}" for value in row) + ";\n" for row in rows)
    return "\n%\t" + columns.replace(" ", "\t") + f"\nmpc.{name} = [\n{lines}];\n"


def texts(name: str, values: Iterable[str]) -> str:
    return f"\nmpc.{name} = {{\n" + "".join(f"\t'{value}';\n" for value in values) + "};\n"


def matpower_case(grid: Grid) -> str:
    types = {unit.bus: 2 for unit in grid.units} | {grid.units[0].bus: 3}
    return "".join(
        [
            HEADER,
            table(
                "bus",
                "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin",
                (
                    [
                        at + 1,
                        types.get(at, 1),
                        bus.load_mw,
                        round(bus.load_mw / 5, 1),
                        0,
                        0,
                        bus.area + 1,
                        1,
                        0,
                        bus.kv,
                        1,
                        1.1,
                        0.9,
                    ]
                    for at, bus in enumerate(grid.buses)
                ),
            ),
            table(
                "gen",
                "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin",
                (
                    [
                        unit.bus + 1,
                        round(mw, 3),
                        0,
                        unit.max_mw / 2,
                        -unit.max_mw / 4,
                        1.03,
                        100,
                        1,
                        unit.max_mw,
                        unit.min_mw,
                        *[0] * 11,
                    ]
                    for unit, mw in zip(grid.units, grid.planned_dispatch())
                ),
            ),
            table(
                "branch",
                "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
                (
                    [
                        branch.start + 1,
                        branch.end + 1,
                        round(branch.reactance_pu / 10, 5),
                        branch.reactance_pu,
                        0,
                        branch.normal_mw,
                        *[EMERGENCY_RATIO * branch.normal_mw] * 2,
                        int(branch.kind == "transformer"),
                        0,
                        1,
                        -360,
                        360,
                    ]
                    for branch in grid.branches
                ),
            ),
            table(
                "gencost",
                "model startup shutdown n c1 c0",
                (
                    [2, unit.start_cost, 0, 2, unit.cost_per_mwh, round(0.08 * unit.cost_per_mwh * unit.max_mw)]
                    for unit in grid.units
                ),
            ),
            texts("genfuel", (unit.fuel for unit in grid.units)),
            texts("bus_name", (bus.name for bus in grid.buses)),
        ]
    )
