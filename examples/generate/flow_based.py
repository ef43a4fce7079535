"""The flow-based domain of the synthetic grid, with each city's area as a bidding zone."""
import numpy as np

from linear_system import Row, reduce_request, row
from synthetic_grid import CITIES_KM, EMERGENCY_RATIO, Grid

RELIABILITY_MARGIN = 0.1
# A line counts as critical if a trade between some two zones puts this share on it.
LEAST_SENSITIVITY = 0.15


def flow_based_domain(grid: Grid) -> str:
    zones = np.array([[bus.area == zone for zone in range(len(CITIES_KM))] for bus in grid.buses])
    shift_keys = zones * grid.at_buses(grid.capacities_mw)[:, None]
    shift_keys /= shift_keys.sum(axis=0)
    no_trade = shift_keys @ (grid.loads_mw @ zones) - grid.loads_mw
    backbone = [at for at, branch in enumerate(grid.branches) if branch.kind == "345"]
    factors = {lost: grid.shift_factors(lost)[0] for lost in [-1, *backbone]}
    zonal = {lost: nodal @ shift_keys for lost, nodal in factors.items()}

    rows: list[Row] = []
    for line in (at for at in backbone if np.ptp(zonal[-1][at]) > LEAST_SENSITIVITY):
        worst = sorted(backbone, key=lambda lost: -float(np.ptp(zonal[lost][line])))[:2]
        for lost in [-1, *worst]:
            limit_mw = grid.branches[line].normal_mw * (1 if lost < 0 else EMERGENCY_RATIO) * (1 - RELIABILITY_MARGIN)
            for sign, direction in ((1, "direct"), (-1, "opposite")):
                name = f"line {line + 1} {direction}, " + ("base case" if lost < 0 else f"line {lost + 1} out")
                rows.append(row(name, sign * zonal[lost][line], limit_mw - sign * factors[lost][line] @ no_trade))
    return reduce_request([None] * len(CITIES_KM), [row("net positions", [1] * len(CITIES_KM), 0)], rows)
