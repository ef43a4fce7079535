"""A five-bus AC network, linearised about its power flow before and after each line outage."""
import cmath
from collections.abc import Callable, Iterator

import numpy as np

from linear_system import reduce_request, row
from synthetic_grid import Floats

# From, to, impedance, charging (both per unit on 100 MVA), normal rating in MVA.
# Buses count from 0; 0 to 2 have generators.
LINES = [
    (0, 1, 0.01 + 0.06j, 0.04, 110),
    (0, 3, 0.015 + 0.08j, 0.05, 160),
    (1, 2, 0.02 + 0.1j, 0.04, 80),
    (1, 3, 0.01 + 0.07j, 0.03, 180),
    (2, 4, 0.01 + 0.06j, 0.03, 150),
    (3, 4, 0.02 + 0.09j, 0.04, 130),
]
LOADS_MVA = np.array([0, 20 + 5j, 0, 150 + 40j, 110 + 30j])
EMERGENCY_RATIO = 1.2
FACETS = 6
# MW of generators 2 and 3, then the voltage setpoints of all three in percent. Generator 1 makes up the balance.
NOMINAL = np.array([80.0, 90, 104, 103, 103])
RANGES = [(20, 160), (20, 160), (101, 106), (101, 106), (101, 106), (30, 220)]


def jacobian(function: Callable[[Floats], Floats], point: Floats) -> Floats:
    return np.array([(function(point + step) - function(point - step)) / 2e-4 for step in 1e-4 * np.eye(len(point))]).T


def line_ends(voltages: list[complex], lost: int) -> Iterator[tuple[int, int, complex]]:
    """Line, bus, and the MVA that enters the line there."""
    for at, (start, end, impedance, charging, _) in enumerate(LINES):
        for here, there in ((start, end), (end, start)) if at != lost else ():
            current = (voltages[here] - voltages[there]) / impedance + 0.5j * charging * voltages[here]
            yield at, here, 100 * voltages[here] * current.conjugate()


def generation(voltages: list[complex], lost: int) -> list[complex]:
    ends = list(line_ends(voltages, lost))
    return [load + sum(mva for _, here, mva in ends if here == bus) for bus, load in enumerate(LOADS_MVA)]


def power_flow(controls: Floats, lost: int) -> list[complex]:
    def voltages(unknowns: Floats) -> list[complex]:
        return [
            cmath.rect(size, angle) for size, angle in zip([*controls[2:] / 100, *unknowns[4:]], [0, *unknowns[:4]])
        ]

    def mismatch(unknowns: Floats) -> Floats:
        made = np.array(generation(voltages(unknowns), lost))
        return np.concatenate([made.real[1:] - [*controls[:2], 0, 0], made.imag[3:]])

    state = np.array([0.0, 0, 0, 0, 1, 1])
    for _ in range(8):
        state -= np.linalg.solve(jacobian(mismatch, state), mismatch(state))
    if abs(mismatch(state)).max() > 1e-8:
        raise ArithmeticError("the power flow did not converge")
    return voltages(state)


def limits(controls: Floats, lost: int) -> Iterator[tuple[str, float]]:
    """Each limit's name, and by how much it is exceeded."""
    voltages = power_flow(controls, lost)
    for line, bus, mva in line_ends(voltages, lost):
        # A polygon inside the circle of the rating, with a corner on the real axis.
        reach = LINES[line][4] * (1 if lost < 0 else EMERGENCY_RATIO) * np.cos(np.pi / FACETS)
        for facet in range(FACETS):
            yield f"line {line + 1} at bus {bus + 1} facet {facet + 1}", (
                mva / cmath.rect(1, np.pi * (2 * facet + 1) / FACETS)
            ).real - reach
    for bus in (3, 4):
        yield f"bus {bus + 1} high voltage", 100 * abs(voltages[bus]) - 105
        yield f"bus {bus + 1} low voltage", (97 if lost < 0 else 90) - 100 * abs(voltages[bus])
    for bus, made in enumerate(generation(voltages, lost)[:3]):
        yield f"generator {bus + 1} most Mvar", made.imag - 120
        yield f"generator {bus + 1} least Mvar", -40 - made.imag


def linearised_ac_model() -> str:
    def slack_mw(controls: Floats) -> Floats:
        return np.array([generation(power_flow(controls, -1), -1)[0].real])

    slopes = jacobian(slack_mw, NOMINAL)[0].round(4)
    balance = row("balance with losses", [*-slopes, 1], slack_mw(NOMINAL)[0] - slopes @ NOMINAL)
    rows = []
    for lost in range(-1, len(LINES)):
        table = jacobian(lambda controls: np.array([excess for _, excess in limits(controls, lost)]), NOMINAL).round(4)
        state = "base case" if lost < 0 else f"line {lost + 1} out"
        rows += [
            row(f"{name}, {state}", slopes, slopes @ NOMINAL - excess)
            for (name, excess), slopes in zip(limits(NOMINAL, lost), table)
        ]
    return reduce_request(RANGES, [balance], rows)
