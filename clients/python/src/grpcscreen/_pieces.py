"""Cuts a request into the pieces of a stream."""

from __future__ import annotations

from collections.abc import Iterable
from operator import attrgetter
from typing import Any, Generic, TypeVar

from .v1.screening_service_pb2 import CheckDispatchRequest, Options, ReduceRequest, ScreenRequest

# A quarter of gRPC's usual limit on a message. One element is never cut, and goes alone if it is larger.
PIECE_BYTES = 1 << 20

# An element's tag and length.
_FRAMING_BYTES = 6

Piece = TypeVar("Piece", ScreenRequest, CheckDispatchRequest, ReduceRequest)
ModelPiece = TypeVar("ModelPiece", ScreenRequest, CheckDispatchRequest)


class Pieces(Generic[Piece]):
    """Copies, so that the caller may change the original while gRPC's thread sends these."""

    def __init__(self, first: Piece) -> None:
        self.all: list[Piece] = [first]
        self._used_bytes = 0

    def add(self, path: str, elements: Iterable[Any]) -> None:
        field_of = attrgetter(path)
        for element in elements:
            size = element.ByteSize() + _FRAMING_BYTES
            if self._used_bytes and self._used_bytes + size > PIECE_BYTES:
                self.all.append(type(self.all[0])())
                self._used_bytes = 0
            field_of(self.all[-1]).append(element)
            self._used_bytes += size


def model_pieces(piece: type[ModelPiece], whole: ScreenRequest, options: Options) -> Pieces[ModelPiece]:
    """Everything but the periods."""
    first = piece(options=options, single_outages=whole.single_outages if whole.HasField("single_outages") else None)
    first.network.base_mva = whole.network.base_mva
    pieces = Pieces(first)
    for field, elements in whole.network.ListFields():
        if field.name != "base_mva":
            pieces.add(f"network.{field.name}", elements)
    pieces.add("contingencies", whole.contingencies)
    return pieces
