"""Builds a request from plain Python or NumPy. Values are left for the server to validate."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from google.protobuf.wrappers_pb2 import DoubleValue
from numpy.typing import ArrayLike

from ._errors import ScreeningWarning
from ._quantities import Id, Inequality, QuantityLike, by_id, to_id, to_ids, to_quantity, write_terms
from .v1 import contingency_pb2, network_pb2, period_pb2
from .v1.screening_service_pb2 import ScreenRequest

Ids = Id | Iterable[Id]
Range = tuple[float, float]
Bounds = Mapping[Any, float | Range] | ArrayLike


@dataclass(frozen=True)
class Rating:
    """Limits on a flow's magnitude. `normal_mw` of 0 is unlimited; `emergency_mw` of 0 is the same as normal.

    `emergency_curve` replaces `emergency_mw` by (limit_mw, slope) pairs: |flow after| <= limit_mw - slope * |flow before|.
    """

    normal_mw: float = 0
    emergency_mw: float = 0
    emergency_curve: Sequence[tuple[float, float]] = ()


@dataclass(frozen=True)
class Redispatch:
    """A planned response: the target, a generator, load or link, changes by `offset_mw` plus the terms."""

    target: QuantityLike
    offset_mw: float = 0
    terms: Mapping[Any, float] = field(default_factory=dict)


class Study:
    """A grid, its contingencies and its periods. `request` is the contract's message, free to read and change.

    The plural methods take one id or many. Each other argument is one value for all, or one for each id.
    """

    def __init__(self, request: ScreenRequest | None = None, *, base_mva: float | None = None) -> None:
        self.request = ScreenRequest() if request is None else request
        self.warnings: list[ScreeningWarning] = []
        if base_mva is not None:
            self.network.base_mva = base_mva

    @property
    def network(self) -> network_pb2.Network:
        return self.request.network

    @property
    def period_ids(self) -> list[str]:
        """A study without periods is screened as one with an empty id."""
        return [period.id for period in self.request.periods] or [""]

    def copy(self) -> Study:
        twin = Study()
        twin.request.CopyFrom(self.request)
        twin.warnings = list(self.warnings)
        return twin

    def __repr__(self) -> str:
        network = self.network
        return (f"<Study: {len(network.buses)} buses, {len(network.branches)} branches, "
                f"{len(network.generators)} generators, {len(self.period_ids)} period(s)>")

    def add_buses(self, ids: Ids) -> None:
        self.network.buses.extend([network_pb2.Bus(id=name) for name in to_ids(ids)])

    def add_branches(
        self, ids: Ids, from_bus: Ids, to_bus: Ids, reactance_pu: ArrayLike, *,
        normal_mw: ArrayLike = 0, emergency_mw: ArrayLike = 0, tap_ratio: ArrayLike = 1,
        phase_shift_degrees: ArrayLike = 0, phase_shift_range_degrees: ArrayLike = 0, open: ArrayLike = False,
    ) -> None:
        """The optimizer may move a phase shift by `phase_shift_range_degrees` either way. Ratings are as in `Rating`."""
        branches = []
        for row in _rows(
            ids, from_bus=from_bus, to_bus=to_bus, reactance_pu=reactance_pu, normal_mw=normal_mw, emergency_mw=emergency_mw,
            tap_ratio=tap_ratio, phase_shift_degrees=phase_shift_degrees, phase_shift_range_degrees=phase_shift_range_degrees, open=open,
        ):
            shift, swing = row.pop("phase_shift_degrees"), row.pop("phase_shift_range_degrees")
            rating = _rating(Rating(row.pop("normal_mw"), row.pop("emergency_mw")))
            shifts = _interval((shift - swing, shift + swing) if shift or swing else None)
            branches.append(network_pb2.Branch(rating=rating, phase_shift_degrees=shifts, **row))
        self.network.branches.extend(branches)

    def add_generators(
        self, ids: Ids, bus: Ids, *, max_mw: ArrayLike, min_mw: ArrayLike = 0,
        committed: ArrayLike | Sequence[bool | None] | None = None, participation: ArrayLike | None = None,
    ) -> None:
        """`committed` is True for on, False for off, and None where the optimizer decides."""
        states = {None: network_pb2.COMMITMENT_UNSPECIFIED, True: network_pb2.COMMITMENT_ON, False: network_pb2.COMMITMENT_OFF}
        generators = []
        for row in _rows(ids, bus=bus, min_mw=min_mw, max_mw=max_mw, committed=committed, participation=participation):
            state, weight = row.pop("committed"), row.pop("participation")
            if state not in states:
                raise ValueError(f"committed must be True, False or None, but is {state!r} for generator {row['id']!r}.")
            share = None if weight is None else DoubleValue(value=weight)
            generators.append(network_pb2.Generator(commitment=states[state], participation=share, **row))
        self.network.generators.extend(generators)

    def add_loads(self, ids: Ids, bus: Ids, demand_mw: ArrayLike, *, certain: ArrayLike = False) -> None:
        self.network.loads.extend([network_pb2.Load(**row) for row in _rows(ids, bus=bus, demand_mw=demand_mw, certain=certain)])

    def add_links(self, ids: Ids, from_bus: Ids, to_bus: Ids, *, min_mw: ArrayLike, max_mw: ArrayLike) -> None:
        rows = _rows(ids, from_bus=from_bus, to_bus=to_bus, min_mw=min_mw, max_mw=max_mw)
        self.network.links.extend([network_pb2.Link(**row) for row in rows])

    def add_flowgate(
        self, id: Id, branches: Mapping[Any, float], *, normal_mw: Range | None = None, emergency_mw: Range | None = None,
    ) -> None:
        """Limits, as (min, max), on a sum of branch flows with these weights."""
        terms = [network_pb2.Term(branch=name, coefficient=weight) for name, weight in by_id(branches, "branches").items()]
        self.network.flowgates.add(id=to_id(id), terms=terms, normal_mw=_interval(normal_mw), emergency_mw=_interval(emergency_mw))

    def set_single_outages(
        self, *, branches: bool = True, generators: bool = True, links: bool = False, independent_islands: bool = False,
    ) -> None:
        """One contingency for each element of these kinds, besides those of `add_contingency`."""
        self.request.single_outages.CopyFrom(contingency_pb2.SingleOutages(
            branches=branches, generators=generators, links=links, island_policy=_island_policy(independent_islands)))

    def add_contingency(
        self, id: Id, *, branches: Ids = (), generators: Ids = (), loads: Ids = (), links: Ids = (), closed_branches: Ids = (),
        redispatches: Iterable[Redispatch] = (), ratings: Mapping[Any, Rating] | None = None, independent_islands: bool = False,
    ) -> None:
        """The loss of all these elements at once, with its corrective actions."""
        self.request.contingencies.add(
            id=to_id(id), branches=to_ids(branches), generators=to_ids(generators), loads=to_ids(loads), links=to_ids(links),
            closed_branches=to_ids(closed_branches), redispatches=[_redispatch(each) for each in redispatches],
            ratings=_branch_ratings(ratings), island_policy=_island_policy(independent_islands))

    def add_period(
        self, id: Id, *, loads: Bounds | None = None, load_uncertainty: float = 0,
        generators: Bounds | None = None, links: Bounds | None = None,
        ratings: Mapping[Any, Rating] | None = None, side_constraints: Iterable[Inequality] = (),
    ) -> None:
        """What is known of one period. The rest comes from the network.

        Bounds map ids to a value or a (min, max) pair, or are an array of either in the network's order.
        A load given as one value is a forecast, which `load_uncertainty` (0.1 is 10% either way) widens like any other.
        """
        network = self.network
        uncertainty = {load.id: load_uncertainty for load in network.loads if not load.certain}
        self.request.periods.add(
            id=to_id(id), load_uncertainty=load_uncertainty,
            loads=_bounds("loads", loads, network.loads, uncertainty),
            generators=_bounds("generators", generators, network.generators, {}),
            links=_bounds("links", links, network.links, {}),
            ratings=_branch_ratings(ratings),
            side_constraints=[network_pb2.Inequality(terms=write_terms(row.terms), upper_bound=row.upper_bound) for row in side_constraints])


def _rows(ids: Ids, **arguments: Any) -> Iterator[dict[str, Any]]:
    names = to_ids(ids)
    columns: dict[str, list[Any]] = {"id": names}
    for name, given in arguments.items():
        values = np.asarray(list(given) if isinstance(given, Iterator) else given, dtype=object)
        if values.shape not in ((), (len(names),)):
            raise ValueError(f"{name} must be one value or {len(names)}, one for each id, but has the shape {values.shape}.")
        column = np.broadcast_to(values, len(names)).tolist()
        convert = to_id if name.endswith("bus") else _flag if name in ("open", "certain") else None
        try:
            # Protobuf would take None as 0, which for a rating means unlimited.
            columns[name] = column if name in ("committed", "participation") else [(convert or float)(value) for value in column]
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name}: {error}") from None
    return (dict(zip(columns, row)) for row in zip(*columns.values()))


def _flag(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError(f"must be True or False, not {value!r}")
    return bool(value)


def _bounds(what: str, given: Bounds | None, elements: Sequence[Any], uncertainty: Mapping[str, float]) -> list[period_pb2.Bound]:
    if given is None:
        return []
    if hasattr(given, "items"):
        values = by_id(given, what)
    elif (array := np.asarray(given, dtype=float)).shape[:1] == (len(elements),):
        values = {element.id: value for element, value in zip(elements, array.tolist())}
    else:
        raise ValueError(f"{what} must map ids to values, or have {len(elements)} entries, but has the shape {array.shape}.")
    bounds = []
    for name, value in values.items():
        try:
            if isinstance(value, (tuple, list, np.ndarray)):
                low, high = map(float, value)
            else:
                spread = uncertainty.get(name, 0) * abs(float(value))
                low, high = float(value) - spread, float(value) + spread
        except (TypeError, ValueError):
            raise ValueError(f"{what}[{name!r}] must be a number or a (min, max) pair, not {value!r}.") from None
        bounds.append(period_pb2.Bound(id=name, min_mw=low, max_mw=high))
    return bounds


def _interval(ends: Range | None) -> network_pb2.Interval | None:
    if ends is None:
        return None
    low, high = ends
    return network_pb2.Interval(min=float(low), max=float(high))


def _rating(rating: Rating) -> network_pb2.Rating:
    return network_pb2.Rating(
        normal_mw=0 if rating.normal_mw == math.inf else float(rating.normal_mw),
        emergency_mw=float(rating.emergency_mw),
        emergency_curve=[network_pb2.RatingSegment(limit_mw=limit, slope=slope) for limit, slope in rating.emergency_curve])


def _branch_ratings(ratings: Mapping[Any, Rating] | None) -> list[contingency_pb2.BranchRating]:
    written = []
    for name, rating in by_id({} if ratings is None else ratings, "ratings").items():
        if not isinstance(rating, Rating):
            raise TypeError(f"ratings[{name!r}] must be a Rating, not {rating!r}.")
        written.append(contingency_pb2.BranchRating(branch=name, rating=_rating(rating)))
    return written


def _redispatch(redispatch: Redispatch) -> contingency_pb2.Redispatch:
    kind, name = to_quantity(redispatch.target)
    if kind not in ("generator", "load", "link"):
        raise ValueError(f"The target of a redispatch is a generator, load or link, not a {kind}.")
    written = contingency_pb2.Redispatch(offset_mw=redispatch.offset_mw, terms=write_terms(redispatch.terms))
    setattr(written, kind, name)
    return written


def _island_policy(independent: bool) -> contingency_pb2.IslandPolicy:
    return contingency_pb2.ISLAND_POLICY_INDEPENDENT if independent else contingency_pb2.ISLAND_POLICY_UNSPECIFIED
