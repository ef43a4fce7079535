"""Writes the generated examples again. Needs NumPy."""
from pathlib import Path

from flow_based import flow_based_domain
from linearised_ac import linearised_ac_model
from matpower_case import matpower_case
from synthetic_grid import Grid

# A working day as shares of its peak, from midnight.
PROFILE = [
    0.64,
    0.6,
    0.58,
    0.57,
    0.58,
    0.63,
    0.73,
    0.84,
    0.9,
    0.92,
    0.93,
    0.94,
    0.92,
    0.91,
    0.9,
    0.91,
    0.94,
    0.98,
    1,
    0.97,
    0.92,
    0.85,
    0.77,
    0.69,
]


def main() -> None:
    grid = Grid()
    files = {
        "synthetic.m": matpower_case(grid),
        "synthetic-profile.csv": "period,scale\n"
        + "".join(f"h{hour:02},{scale}\n" for hour, scale in enumerate(PROFILE)),
        "synthetic-dispatch.csv": "generator,mw\n"
        + "".join(f"{at + 1},{mw:.1f}\n" for at, mw in enumerate(grid.cheapest_dispatch())),
        "flow-based-domain.json": flow_based_domain(grid),
        "linearised-ac.json": linearised_ac_model(),
    }
    for name, text in files.items():
        (Path(__file__).resolve().parents[1] / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
