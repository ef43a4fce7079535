from grpcscreen.v1 import network_pb2 as _network_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
ISLAND_POLICY_INDEPENDENT: IslandPolicy
ISLAND_POLICY_UNSPECIFIED: IslandPolicy

class BranchRating(_message.Message):
    __slots__ = ["branch", "rating"]
    BRANCH_FIELD_NUMBER: _ClassVar[int]
    RATING_FIELD_NUMBER: _ClassVar[int]
    branch: str
    rating: _network_pb2.Rating
    def __init__(self, branch: _Optional[str] = ..., rating: _Optional[_Union[_network_pb2.Rating, _Mapping]] = ...) -> None: ...

class Contingency(_message.Message):
    __slots__ = ["branches", "closed_branches", "generators", "id", "island_policy", "links", "loads", "ratings", "redispatches"]
    BRANCHES_FIELD_NUMBER: _ClassVar[int]
    CLOSED_BRANCHES_FIELD_NUMBER: _ClassVar[int]
    GENERATORS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    ISLAND_POLICY_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    LOADS_FIELD_NUMBER: _ClassVar[int]
    RATINGS_FIELD_NUMBER: _ClassVar[int]
    REDISPATCHES_FIELD_NUMBER: _ClassVar[int]
    branches: _containers.RepeatedScalarFieldContainer[str]
    closed_branches: _containers.RepeatedScalarFieldContainer[str]
    generators: _containers.RepeatedScalarFieldContainer[str]
    id: str
    island_policy: IslandPolicy
    links: _containers.RepeatedScalarFieldContainer[str]
    loads: _containers.RepeatedScalarFieldContainer[str]
    ratings: _containers.RepeatedCompositeFieldContainer[BranchRating]
    redispatches: _containers.RepeatedCompositeFieldContainer[Redispatch]
    def __init__(self, id: _Optional[str] = ..., branches: _Optional[_Iterable[str]] = ..., generators: _Optional[_Iterable[str]] = ..., loads: _Optional[_Iterable[str]] = ..., links: _Optional[_Iterable[str]] = ..., closed_branches: _Optional[_Iterable[str]] = ..., redispatches: _Optional[_Iterable[_Union[Redispatch, _Mapping]]] = ..., island_policy: _Optional[_Union[IslandPolicy, str]] = ..., ratings: _Optional[_Iterable[_Union[BranchRating, _Mapping]]] = ...) -> None: ...

class Redispatch(_message.Message):
    __slots__ = ["generator", "link", "load", "offset_mw", "terms"]
    GENERATOR_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    LOAD_FIELD_NUMBER: _ClassVar[int]
    OFFSET_MW_FIELD_NUMBER: _ClassVar[int]
    TERMS_FIELD_NUMBER: _ClassVar[int]
    generator: str
    link: str
    load: str
    offset_mw: float
    terms: _containers.RepeatedCompositeFieldContainer[_network_pb2.Term]
    def __init__(self, generator: _Optional[str] = ..., load: _Optional[str] = ..., link: _Optional[str] = ..., offset_mw: _Optional[float] = ..., terms: _Optional[_Iterable[_Union[_network_pb2.Term, _Mapping]]] = ...) -> None: ...

class SingleOutages(_message.Message):
    __slots__ = ["branches", "generators", "island_policy", "links"]
    BRANCHES_FIELD_NUMBER: _ClassVar[int]
    GENERATORS_FIELD_NUMBER: _ClassVar[int]
    ISLAND_POLICY_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    branches: bool
    generators: bool
    island_policy: IslandPolicy
    links: bool
    def __init__(self, branches: bool = ..., generators: bool = ..., links: bool = ..., island_policy: _Optional[_Union[IslandPolicy, str]] = ...) -> None: ...

class IslandPolicy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
