"""Servers, certificates and reference answers, shared by the tests of every client."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import grpcscreen
from grpcscreen._private_server import find_program

ROOT = Path(__file__).resolve().parents[3]
EXAMPLES = ROOT / "examples"
SYNTHETIC, PROFILE, THREE_BUS = EXAMPLES / "synthetic.m", EXAMPLES / "synthetic-profile.csv", EXAMPLES / "three-bus.json"


def command_line(*arguments):
    return subprocess.run([find_program(), *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True, timeout=300).stdout


def constraints_by_period(json_lines):
    """From ScreenResponses in JSON, one a line."""
    found = {}
    for event in map(json.loads, json_lines.splitlines()):
        if "constraints" in event or "summary" in event:
            found.setdefault(event.get("period", ""), []).extend(event.get("constraints", {}).get("constraints", []))
    return found


def free_ports(count):
    listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [listener.getsockname()[1] for listener in listeners]
    for listener in listeners:
        listener.close()
    return ports


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


@contextmanager
def serve(*arguments, port=0):
    """A server's process, with its `address`."""
    command = [find_program(), "serve", "--listen", f"127.0.0.1:{port}", "--exit-with-stdin", "--drain-delay", "0", "--log-level", "warning"]
    with subprocess.Popen([*command, *map(str, arguments)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            process.address = process.stdout.readline().split()[-1]
            yield process
        finally:
            process.terminate()


def make_credentials(folder):
    """An authority, a server and a client under it, a self-signed stranger, a token secret and a token."""
    def certificate(name, *more):
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-days", "2", "-subj", f"/CN={name}",
             "-keyout", f"{name}.key", "-out", f"{name}.pem", *more], cwd=folder, check=True, capture_output=True)

    signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    certificate("ca")
    certificate("stranger")
    certificate("server", *signed, "-addext", "subjectAltName=IP:127.0.0.1", "-addext", "extendedKeyUsage=serverAuth")
    certificate("client", *signed, "-addext", "extendedKeyUsage=clientAuth")
    (folder / "secret").write_text("a secret that only these tests know of")
    (folder / "token").write_text(command_line("serve", "token", "--token-secret", folder / "secret", "--subject", "tests", "--valid-hours", 1))


def three_bus(periods=True):
    """examples/three-bus.json: generators at buses 1 and 2, the load at bus 3, and three equal lines."""
    study = grpcscreen.Study()
    study.add_buses([1, 2, 3])
    study.add_branches([1, 2, 3], [1, 1, 2], [2, 3, 3], 0.1, normal_mw=[30, 100, 100], emergency_mw=[60, 110, 130])
    study.add_generators([1, 2], [1, 2], max_mw=200)
    study.add_loads(1, 3, 150)
    study.add_contingency("generator-2-out", generators=2)
    study.add_contingency("line-1-out", branches=1)
    if periods:
        study.add_period("peak", load_uncertainty=0.2)
    return study


def with_periods(study, count):
    """The study with this many periods, each at a load level of its own."""
    study = study.copy()
    del study.request.periods[:]
    for t in range(count):
        scale = 0.6 + 0.4 * t / count
        study.add_period(t, loads=[scale * load.demand_mw for load in study.network.loads])
    return study
