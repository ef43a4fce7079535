"""A made-up 345 and 138 kV grid around six cities, with cheap power far from the load."""
import math
import random
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Point = tuple[float, float]

SEED = 7
PEAK_MW = 7200
SUBSTATIONS = 200
CITIES_KM: list[Point] = [(70, 80), (190, 50), (330, 90), (110, 210), (250, 180), (360, 240)]
HEADS = """Alder Ash Birch Bram Cedar Clay Elm Fern Flint Glen
    Hazel Heath Holly Iron Lark Maple Oak Reed Stone Thorn""".split()
TAILS = "bank bridge brook dale field ford gate hill mere wood".split()
# The normal ratings that equipment comes in. Emergency ratings are a quarter higher.
RATINGS_MW = {
    "138": [100, 140, 180, 240, 320, 400, 480, 640],
    "345": [480, 640, 800, 1000, 1200, 1600],
    "transformer": [200, 300, 400, 500, 700, 900],
}
EMERGENCY_RATIO = 1.25


@dataclass(frozen=True)
class Technology:
    fuel: str
    units: int
    max_mw: float
    min_share: float
    cost_per_mwh: float
    start_cost_per_mw: float
    remote: bool


FLEET = [
    Technology("nuclear", 2, 600, 0.6, 9, 300, remote=True),
    Technology("hydro", 6, 160, 0.1, 5, 3, remote=True),
    Technology("coal", 8, 340, 0.4, 23, 110, remote=True),
    Technology("ng", 14, 260, 0.35, 36, 60, remote=False),
    Technology("ng", 18, 90, 0.25, 62, 25, remote=False),
    Technology("oil", 6, 50, 0.2, 115, 15, remote=False),
]


@dataclass
class Bus:
    name: str
    place: Point
    kv: int
    load_mw: float = 0

    @property
    def area(self) -> int:
        return min(range(len(CITIES_KM)), key=lambda city: math.dist(self.place, CITIES_KM[city]))

    @property
    def km_from_city(self) -> float:
        return math.dist(self.place, CITIES_KM[self.area])


@dataclass
class Branch:
    start: int
    end: int
    kind: str
    reactance_pu: float
    normal_mw: float = 0


@dataclass(frozen=True)
class Unit:
    bus: int
    fuel: str
    min_mw: float
    max_mw: float
    cost_per_mwh: float
    start_cost: float


class Grid:
    def __init__(self) -> None:
        self.random = random.Random(SEED)
        self.buses: list[Bus] = []
        self.branches: list[Branch] = []
        self.units: list[Unit] = []
        self._place_substations()
        self._add_backbone(count=40)
        self._string_lines(138, pu_per_km=0.0025, lines_per_bus=1.3)
        self._string_lines(345, pu_per_km=0.00031, lines_per_bus=1.45)
        self._site_units()
        self._rate_branches()

    def _place_substations(self) -> None:
        names = self.random.sample([head + tail for head in HEADS for tail in TAILS], SUBSTATIONS)
        while len(self.buses) < SUBSTATIONS:
            x, y = self.random.choice(CITIES_KM)
            spread_km = self.random.choice([16, 50])
            place = (self.random.gauss(x, spread_km), self.random.gauss(y, spread_km))
            if all(math.dist(place, bus.place) > 7 for bus in self.buses):
                self.buses.append(Bus(names[len(self.buses)], place, 138))
        self.buses.sort(key=lambda bus: bus.area)
        weights = [self.random.lognormvariate(0, 0.4) / (1 + bus.km_from_city / 25) for bus in self.buses]
        for bus, weight in zip(self.buses, weights):
            bus.load_mw = round(PEAK_MW * weight / sum(weights), 1)

    def _add_backbone(self, count: int) -> None:
        """Each next 345 kV station goes where much load is far from the ones before."""
        chosen = [0]
        while len(chosen) < count:
            gaps = [
                min(math.dist(bus.place, self.buses[at].place) for at in chosen) * bus.load_mw**0.7
                for bus in self.buses
            ]
            chosen.append(int(np.argmax(gaps)))
        for at in sorted(chosen):
            self.branches.append(
                Branch(len(self.buses), at, "transformer", round(self.random.uniform(0.024, 0.036), 4))
            )
            self.buses.append(Bus(self.buses[at].name + " HV", self.buses[at].place, 345))

    def _string_lines(self, kv: int, pu_per_km: float, lines_per_bus: float) -> None:
        """The shortest tree, then the lines that save the longest detours for their length."""
        level = [at for at, bus in enumerate(self.buses) if bus.kv == kv]
        km = np.array([[math.dist(self.buses[a].place, self.buses[b].place) for b in level] for a in level])
        route_km = np.where(km == 0, 0, np.inf)
        for _ in range(round(lines_per_bus * len(level))):
            merit = np.minimum(route_km, 1e9) / np.maximum(km, 1) ** 1.7
            a, b = sorted(divmod(int(merit.argmax()), len(level)))
            through = route_km[:, [a]] + km[a, b] + route_km[[b], :]
            route_km = np.minimum(route_km, np.minimum(through, through.T))
            self.branches.append(Branch(level[a], level[b], str(kv), round(1.15 * km[a, b] * pu_per_km, 5)))

    def _site_units(self) -> None:
        for technology in FLEET:
            kv = 345 if technology.max_mw > 150 else 138
            sites = [
                at for at, bus in enumerate(self.buses) if bus.kv == kv and (bus.km_from_city > 35) == technology.remote
            ]
            for _ in range(technology.units):
                max_mw = 5 * round(technology.max_mw * self.random.uniform(0.8, 1.2) / 5)
                cost = round(technology.cost_per_mwh * self.random.uniform(0.85, 1.15), 2)
                self.units.append(
                    Unit(
                        self.random.choice(sites),
                        technology.fuel,
                        round(technology.min_share * max_mw),
                        max_mw,
                        cost,
                        technology.start_cost_per_mw * max_mw,
                    )
                )

    def _rate_branches(self) -> None:
        """The least ratings that carry the planned dispatch, and so any fraction of it, through every single outage."""
        dispatch = self.planned_dispatch()
        outages = [self.flows(dispatch, lost_branch=at) for at in range(len(self.branches))]
        outages += [self.flows(dispatch, lost_unit=at) for at in range(len(self.units))]
        needed_mw = np.maximum(abs(self.flows(dispatch)), np.abs(outages).max(axis=0) / EMERGENCY_RATIO)
        for branch, mw in zip(self.branches, needed_mw):
            branch.normal_mw = next(rating for rating in RATINGS_MW[branch.kind] if rating >= 1.04 * mw)

    @property
    def capacities_mw(self) -> Floats:
        return np.array([unit.max_mw for unit in self.units], float)

    @property
    def loads_mw(self) -> Floats:
        return np.array([bus.load_mw for bus in self.buses])

    def planned_dispatch(self) -> Floats:
        """Every unit at the same share of its capacity: what the grid was built for."""
        return np.asarray(self.capacities_mw * self.loads_mw.sum() / self.capacities_mw.sum())

    def cheapest_dispatch(self) -> Floats:
        """Units in merit order, with no regard for the grid."""
        dispatch = np.zeros(len(self.units))
        for at in sorted(range(len(self.units)), key=lambda at: self.units[at].cost_per_mwh):
            dispatch[at] = np.clip(self.loads_mw.sum() - dispatch.sum(), 0, self.units[at].max_mw)
        return dispatch

    def at_buses(self, by_unit: Floats) -> Floats:
        return np.bincount([unit.bus for unit in self.units], by_unit, len(self.buses)).astype(float)

    def shift_factors(self, lost_branch: int = -1) -> tuple[Floats, NDArray[np.bool_]]:
        """Flows per MW sent from each bus to the first 345 kV bus, and which buses are still joined to it."""
        incidence = np.zeros((len(self.branches), len(self.buses)))
        for at, branch in enumerate(self.branches):
            if at != lost_branch:
                incidence[at, [branch.start, branch.end]] = 1, -1
        weighted = incidence / np.array([[branch.reactance_pu] for branch in self.branches])
        laplacian = incidence.T @ weighted
        reference = np.arange(len(self.buses)) == SUBSTATIONS
        live = reference
        while ((grown := abs(laplacian) @ live > 0) != live).any():
            live = grown
        rest = live & ~reference
        factors = np.zeros_like(incidence)
        factors[:, rest] = np.linalg.solve(laplacian[np.ix_(rest, rest)], weighted[:, rest].T).T
        return factors, live

    def flows(self, dispatch: Floats, lost_branch: int = -1, lost_unit: int = -1) -> Floats:
        factors, live = self.shift_factors(lost_branch)
        running = np.array([live[unit.bus] and at != lost_unit for at, unit in enumerate(self.units)])
        injections = self.at_buses(dispatch * running) - self.loads_mw * live
        pickup = self.at_buses(self.capacities_mw * running)
        return np.asarray(factors @ (injections - injections.sum() * pickup / pickup.sum()))
