from google.protobuf import duration_pb2 as _duration_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class GetServerInfoRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetServerInfoResponse(_message.Message):
    __slots__ = ["limits", "lp_backends", "threads", "version"]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    LP_BACKENDS_FIELD_NUMBER: _ClassVar[int]
    THREADS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    limits: ServerLimits
    lp_backends: _containers.RepeatedCompositeFieldContainer[LpBackendInfo]
    threads: int
    version: str
    def __init__(self, version: _Optional[str] = ..., lp_backends: _Optional[_Iterable[_Union[LpBackendInfo, _Mapping]]] = ..., limits: _Optional[_Union[ServerLimits, _Mapping]] = ..., threads: _Optional[int] = ...) -> None: ...

class LpBackendInfo(_message.Message):
    __slots__ = ["available", "name", "unavailable_reason"]
    AVAILABLE_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    UNAVAILABLE_REASON_FIELD_NUMBER: _ClassVar[int]
    available: bool
    name: str
    unavailable_reason: str
    def __init__(self, name: _Optional[str] = ..., available: bool = ..., unavailable_reason: _Optional[str] = ...) -> None: ...

class ServerLimits(_message.Message):
    __slots__ = ["idle_timeout", "max_calls", "max_elements", "max_memory_bytes", "max_message_bytes", "max_queued_calls", "max_request_bytes"]
    IDLE_TIMEOUT_FIELD_NUMBER: _ClassVar[int]
    MAX_CALLS_FIELD_NUMBER: _ClassVar[int]
    MAX_ELEMENTS_FIELD_NUMBER: _ClassVar[int]
    MAX_MEMORY_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_MESSAGE_BYTES_FIELD_NUMBER: _ClassVar[int]
    MAX_QUEUED_CALLS_FIELD_NUMBER: _ClassVar[int]
    MAX_REQUEST_BYTES_FIELD_NUMBER: _ClassVar[int]
    idle_timeout: _duration_pb2.Duration
    max_calls: int
    max_elements: int
    max_memory_bytes: int
    max_message_bytes: int
    max_queued_calls: int
    max_request_bytes: int
    def __init__(self, max_message_bytes: _Optional[int] = ..., max_request_bytes: _Optional[int] = ..., max_elements: _Optional[int] = ..., max_memory_bytes: _Optional[int] = ..., max_calls: _Optional[int] = ..., max_queued_calls: _Optional[int] = ..., idle_timeout: _Optional[_Union[_duration_pb2.Duration, _Mapping]] = ...) -> None: ...
