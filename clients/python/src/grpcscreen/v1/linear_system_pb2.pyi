from grpcscreen.v1 import network_pb2 as _network_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class LinearSystem(_message.Message):
    __slots__ = ["equalities", "inequalities", "variables"]
    EQUALITIES_FIELD_NUMBER: _ClassVar[int]
    INEQUALITIES_FIELD_NUMBER: _ClassVar[int]
    VARIABLES_FIELD_NUMBER: _ClassVar[int]
    equalities: _containers.RepeatedCompositeFieldContainer[Row]
    inequalities: _containers.RepeatedCompositeFieldContainer[Row]
    variables: _containers.RepeatedCompositeFieldContainer[Variable]
    def __init__(self, variables: _Optional[_Iterable[_Union[Variable, _Mapping]]] = ..., equalities: _Optional[_Iterable[_Union[Row, _Mapping]]] = ..., inequalities: _Optional[_Iterable[_Union[Row, _Mapping]]] = ...) -> None: ...

class Row(_message.Message):
    __slots__ = ["coefficients", "id", "right_side", "variables"]
    COEFFICIENTS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    RIGHT_SIDE_FIELD_NUMBER: _ClassVar[int]
    VARIABLES_FIELD_NUMBER: _ClassVar[int]
    coefficients: _containers.RepeatedScalarFieldContainer[float]
    id: str
    right_side: float
    variables: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, id: _Optional[str] = ..., variables: _Optional[_Iterable[int]] = ..., coefficients: _Optional[_Iterable[float]] = ..., right_side: _Optional[float] = ...) -> None: ...

class RowBatch(_message.Message):
    __slots__ = ["ids"]
    IDS_FIELD_NUMBER: _ClassVar[int]
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, ids: _Optional[_Iterable[str]] = ...) -> None: ...

class Variable(_message.Message):
    __slots__ = ["range"]
    RANGE_FIELD_NUMBER: _ClassVar[int]
    range: _network_pb2.Interval
    def __init__(self, range: _Optional[_Union[_network_pb2.Interval, _Mapping]] = ...) -> None: ...
