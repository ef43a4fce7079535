"""Calls by path. Generated stubs would tie the package to one release of grpcio."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import TypeVar

import grpc
from google.protobuf.message import Message

from ._endpoint import Endpoint, call_metadata, open_channel
from ._errors import from_status
from ._private_server import PrivateServer

Response = TypeVar("Response", bound=Message)

Server = Endpoint | str | None


class Connection:
    """A channel to the server named, or to a private one."""

    def __init__(self, server: Server, timeout: float | None) -> None:
        self._private: PrivateServer | None = None
        if server is None:
            self._private = PrivateServer()
            server = self._private.address
        self.endpoint = server if isinstance(server, Endpoint) else Endpoint(server)
        self._timeout = timeout
        self._channel = open_channel(self.endpoint)

    def call(self, method: str, requests: Iterable[Message], response: type[Response]) -> Generator[Response, None, None]:
        """Ends normally only if the call did. Closing the generator cancels the call."""
        start = self._channel.stream_stream(
            f"/grpcscreen.v1.{method}",
            request_serializer=lambda request: request.SerializeToString(),
            response_deserializer=response.FromString,
        )
        metadata = [] if self._private else call_metadata(self.endpoint)
        call = start(iter(requests), timeout=self._timeout, metadata=metadata)
        try:
            yield from call
        except grpc.RpcError as error:
            raise from_status(error, self.endpoint.address) from None
        finally:
            call.cancel()

    def close(self) -> None:
        self._channel.close()
        if self._private:
            self._private.stop()
