"""What a period's bounds say of single quantities."""

from __future__ import annotations

from functools import cached_property

from ._quantities import Quantity
from .v1.network_pb2 import COMMITMENT_OFF, COMMITMENT_ON, Network
from .v1.period_pb2 import Period


class Known:
    """Worked out on first use, since most callers never ask."""

    def __init__(self, network: Network, period: Period) -> None:
        self.network = network
        self.period = period

    @cached_property
    def fixed(self) -> dict[Quantity, float]:
        """The quantities whose range is a point. A model need have no variable for them."""
        network, period = self.network, self.period
        ranges = {Quantity("link", link.id): (link.min_mw, link.max_mw) for link in network.links}
        for unit in network.generators:
            free = (unit.min_mw, unit.max_mw) if unit.commitment == COMMITMENT_ON else (min(0, unit.min_mw), max(0, unit.max_mw))
            ranges[Quantity("generator", unit.id)] = (0, 0) if unit.commitment == COMMITMENT_OFF else free
        for load in network.loads:
            spread_mw = 0 if load.certain else period.load_uncertainty * abs(load.demand_mw)
            ranges[Quantity("load", load.id)] = (load.demand_mw - spread_mw, load.demand_mw + spread_mw)
        ranges.update((Quantity("generator", bound.id), (bound.min_mw, bound.max_mw)) for bound in period.generators)
        ranges.update((Quantity("load", bound.id), (bound.min_mw, bound.max_mw)) for bound in period.loads)
        ranges.update((Quantity("link", bound.id), (bound.min_mw, bound.max_mw)) for bound in period.links)
        return {quantity: low for quantity, (low, high) in ranges.items() if low == high}
