"""A server of our own, for a client that was given no address."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
import threading
import weakref
from pathlib import Path
from typing import IO

from ._errors import ProgramNotFoundError, UnavailableError

_PROGRAM_VARIABLE = "GRPCSCREEN_PROGRAM"
_READY = "listening on "
_START_SECONDS = 120
_STOP_SECONDS = 5

_HOW_TO_INSTALL = f"""To install it, run these in a clone of GrpcScreen, with the .NET 10 SDK:
    dotnet pack src/GrpcScreen.Cli
    dotnet tool install --global grpcscreen --source artifacts/packages
Or set {_PROGRAM_VARIABLE} to its path, or pass a running server's address as `server`."""


def find_program() -> str:
    if named := os.environ.get(_PROGRAM_VARIABLE):
        if found := shutil.which(named):
            return found
        raise ProgramNotFoundError(f"{_PROGRAM_VARIABLE} is {named!r}, which is not a program. {_HOW_TO_INSTALL}")
    # `dotnet tool install --global` does not put its folder on the PATH of a session that is already running.
    if found := shutil.which("grpcscreen") or shutil.which("grpcscreen", path=Path.home() / ".dotnet" / "tools"):
        return found
    raise ProgramNotFoundError(f"The program `grpcscreen` is not on the PATH. {_HOW_TO_INSTALL}")


class PrivateServer:
    """`grpcscreen serve` on a free loopback port. It ends with its standard input, so it never outlives this process."""

    def __init__(self) -> None:
        program = find_program()
        log = tempfile.TemporaryFile()
        # In a session of its own, Ctrl+C at an interactive prompt does not reach it.
        process = subprocess.Popen(
            [program, "serve", "--listen", "127.0.0.1:0", "--exit-with-stdin", "--drain-delay", "0", "--log-level", "warning"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, start_new_session=True,
        )
        self.stop = weakref.finalize(self, _stop, process, log, os.getpid())
        watchdog = threading.Timer(_START_SECONDS, process.kill)
        watchdog.start()
        try:
            assert process.stdout is not None
            line = process.stdout.readline().decode(errors="replace").strip()
            if not line.startswith(_READY):
                log.seek(0)
                cause = log.read().decode(errors="replace").strip() or line or "it gave no reason"
                raise UnavailableError(f"`{program} serve` did not start: {cause}")
        except BaseException:
            self.stop()
            raise
        finally:
            watchdog.cancel()
        self.address = line.removeprefix(_READY)


def _stop(process: subprocess.Popen[bytes], log: IO[bytes], owner: int) -> None:
    if os.getpid() != owner:
        return
    with process, log:
        # Closing its input is not enough while a forked child holds the pipe too.
        process.terminate()
        try:
            process.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
