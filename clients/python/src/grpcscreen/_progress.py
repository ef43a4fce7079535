"""Progress events, and the line that shows them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """How many periods are complete, and how far a stage of one of the others has come. `total` is 0 if unknown."""

    periods_done: int
    periods: int
    stage: str = ""
    done: int = 0
    total: int = 0


Reporter = Callable[[Progress], None]


@contextmanager
def reporting(progress: Reporter | bool | None) -> Iterator[Reporter]:
    """None shows a line on standard error if someone is likely to watch: on a terminal or in a notebook."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    width = 0

    def show(event: Progress) -> None:
        nonlocal width
        if progress:
            share = f" {event.done / event.total:.0%}" if event.total else ""
            line = f"Screening: {event.periods_done} of {event.periods} periods done" + (f", {event.stage}{share}" if event.stage else "")
            width = max(width, len(line))
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
