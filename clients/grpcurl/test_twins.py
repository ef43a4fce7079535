"""Runs the `buf curl` commands of docs/grpcurl.md as they are written, but for the port."""

import base64
import json
import os
import re
import shutil
import subprocess

import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorProto

from grpcscreen._private_server import find_program
from support import ROOT, SYNTHETIC, THREE_BUS, command_line, constraints_by_period

TWINS = {
    heading: command
    for heading, block in re.findall(r"^## ([^\n]*)\n.*?```sh\n(.*?)```", (ROOT / "docs" / "grpcurl.md").read_text(), re.DOTALL | re.MULTILINE)
    for command in block.replace("\\\n", "").splitlines() if "buf curl" in command
}


def run(heading, address, folder=ROOT):
    path = os.pathsep.join([str(ROOT / "node_modules" / ".bin"), os.path.dirname(os.path.abspath(find_program())), os.environ["PATH"]])
    command = TWINS[heading].replace("127.0.0.1:50051", address.split("//")[1])
    return subprocess.run(["bash", "-eo", "pipefail", "-c", command], cwd=folder, env={**os.environ, "PATH": path},
                          check=True, stdout=subprocess.PIPE, text=True, timeout=120).stdout


def test_no_twin_is_left_untested():
    assert len(TWINS) == 7


def test_list(address):
    assert {"grpcscreen.v1.ScreeningService/Screen", "grpcscreen.v1.ImportService/Import"} <= {*run("List the services and methods", address).split()}


def test_describe(address):
    files = json.loads(run("Describe a message", address))["fileDescriptorResponse"]["fileDescriptorProto"]
    assert "ScreenRequest" in [message.name for each in files for message in FileDescriptorProto.FromString(base64.b64decode(each)).message_type]


def test_health(address):
    assert json.loads(run("Health", address)) == {"status": "SERVING"}


def test_server_info(address, client):
    assert json.loads(run("Version, back ends and limits", address))["version"] == client.server_info().version


@pytest.mark.parametrize("heading, case", [("A whole screening", THREE_BUS), ("A grid file", SYNTHETIC)])
def test_screening_gets_the_constraints_of_the_command_line(address, heading, case):
    one_a_line = re.sub(r"(?<!\n})\n", "", run(heading, address))
    expected = constraints_by_period(command_line("screen", case, "--format", "json"))
    assert any(expected.values()) and constraints_by_period(one_a_line) == expected


def test_tls_and_a_token(guarded_address, credentials, tmp_path):
    shutil.copy(credentials / "ca.pem", tmp_path / "server.pem")
    shutil.copy(credentials / "token", tmp_path)
    assert "version" in json.loads(run("With TLS and a token", guarded_address, tmp_path))
