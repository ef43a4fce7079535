"""The client, and one-call forms of its methods."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from ._checking import Checker, CheckOptions, CheckResult
from ._connection import Connection, Server
from ._endpoint import Endpoint
from ._errors import warn
from ._importing import Case, Inputs, import_study
from ._options import Options
from ._progress import Reporter, reporting
from ._quantities import Dispatch
from ._reduction import ReduceOptions, Reduction, reduce_system
from ._results import PeriodResult, Results
from ._screening import ScreenCall
from ._study import Study
from .v1.server_info_pb2 import GetServerInfoRequest, GetServerInfoResponse

if TYPE_CHECKING:
    from typing_extensions import Unpack

ServerInfo = GetServerInfoResponse


class Client:
    """Calls the server at an address or `Endpoint`. With neither, it starts a private one, which `close` stops.

    `timeout` is in seconds for each whole call; by default there is none. Threads may share a client.
    """

    def __init__(self, server: Server = None, *, timeout: float | None = None) -> None:
        self._connection = Connection(server, timeout)

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    @property
    def endpoint(self) -> Endpoint:
        return self._connection.endpoint

    def server_info(self) -> ServerInfo:
        """The server's version, LP back ends and limits."""
        (info,) = self._connection.call("ServerInfoService/GetServerInfo", [GetServerInfoRequest()], GetServerInfoResponse)
        return info

    def load(self, case: Case, **inputs: Unpack[Inputs]) -> Study:
        """Reads any file that the command line reads, or a PYPOWER-style dict."""
        return import_study(self._connection, case, inputs)

    def screen(self, study: Study | Case, *, progress: Reporter | bool | None = None, **options: Unpack[Options]) -> Results:
        """Returns every period, or raises. `progress` is a function to call, or whether to show a line."""
        study = self._as_study(study)
        call = ScreenCall(study.request, options)
        with reporting(progress) as report, closing(call.run(self._connection, report)) as periods:
            found = {result.period: result for result in periods}
        warn(call.warnings)
        for result in found.values():
            warn(result.warnings, result.period)
        return Results((found[period] for period in study.period_ids), call.warnings)

    def stream(
        self, study: Study | Case, *, progress: Reporter | bool | None = False, **options: Unpack[Options],
    ) -> Generator[PeriodResult, None, None]:
        """Yields each period once it is complete, so a model can be built meanwhile. Closing the generator cancels the rest."""
        call = ScreenCall(self._as_study(study).request, options)
        with reporting(progress) as report, closing(call.run(self._connection, report)) as periods:
            for result in periods:
                warn(call.warnings)
                call.warnings.clear()
                warn(result.warnings, result.period)
                yield result

    def checker(self, study: Study | Case, **options: Unpack[CheckOptions]) -> Checker:
        """Opens a call for many checks of one grid. Use it in a `with` block."""
        return Checker(self._connection, self._as_study(study), options)

    def reduce(self, coefficients: Any, upper_bounds: ArrayLike, **options: Unpack[ReduceOptions]) -> Reduction:
        """Finds the rows of `coefficients @ x <= upper_bounds`, dense or sparse, that imply the others."""
        return reduce_system(self._connection, coefficients, upper_bounds, options)

    def _as_study(self, study: Study | Case) -> Study:
        return study if isinstance(study, Study) else self.load(study)


def load(case: Case, *, server: Server = None, **inputs: Unpack[Inputs]) -> Study:
    """`Client.load`, with a client for this call alone."""
    with Client(server) as client:
        return client.load(case, **inputs)


def screen(study: Study | Case, *, server: Server = None, progress: Reporter | bool | None = None, **options: Unpack[Options]) -> Results:
    """`Client.screen`, with a client for this call alone."""
    with Client(server) as client:
        return client.screen(study, progress=progress, **options)


def check(
    study: Study | Case, dispatch: Dispatch, *, server: Server = None, max_violations: int = 100, **options: Unpack[CheckOptions],
) -> CheckResult:
    """`Checker.check`, with a client for this call alone."""
    with Client(server) as client, client.checker(study, **options) as checker:
        return checker.check(dispatch, max_violations)


def reduce(coefficients: Any, upper_bounds: ArrayLike, *, server: Server = None, **options: Unpack[ReduceOptions]) -> Reduction:
    """`Client.reduce`, with a client for this call alone."""
    with Client(server) as client:
        return client.reduce(coefficients, upper_bounds, **options)
