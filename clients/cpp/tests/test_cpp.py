"""The C++ client against a real server. The programs are taken from GRPCSCREEN_CPP_BUILD, by default clients/cpp/build."""

import json
import os
import subprocess
from pathlib import Path

import grpc
import pytest
from google.protobuf.json_format import MessageToDict, MessageToJson

from support import PROFILE, ROOT, SYNTHETIC, THREE_BUS, command_line, constraints_by_period, serve, three_bus, with_periods

BUILD = Path(os.environ.get("GRPCSCREEN_CPP_BUILD", ROOT / "clients" / "cpp" / "build"))
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}


def probe_command(mode, address, **given):
    return [BUILD / "client_probe", mode, address, *(str(word) for pair in given.items() for word in pair)]


def probe(mode, address, **given):
    return subprocess.run(probe_command(mode, address, **given), capture_output=True, text=True, timeout=200)


def answer(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


def failure(stderr):
    code, message = stderr.splitlines()[-1].split(" ", 1)
    return next(each.name for each in grpc.StatusCode if each.value[0] == int(code)), message


def saved(study, folder):
    (folder / "study.json").write_text(MessageToJson(study.request))
    return folder / "study.json"


def as_json(result):
    return [MessageToDict(constraint.message) for constraint in result]


def test_gets_the_constraints_of_the_command_line(address):
    expected = constraints_by_period(command_line("screen", SYNTHETIC, "--load-profile", PROFILE, "--format", "json"))
    found = constraints_by_period(answer(probe("screen", address, case=SYNTHETIC, profile=PROFILE)))
    assert len(expected) == 24 and all(expected.values())
    assert list(found.items()) == sorted(expected.items())


def test_a_study_larger_than_a_message_goes_in_pieces(client, tmp_path):
    study = three_bus(periods=False)
    study.add_loads([f"{i:0400}" for i in range(8000)], 3, 0)
    with serve("--max-message-mb", 2) as server:
        found = constraints_by_period(answer(probe("screen", server.address, case=saved(study, tmp_path))))
    assert found == {"": as_json(client.screen(three_bus(periods=False))[""])}


def test_warnings_come_with_the_result(address, tmp_path):
    study = three_bus()
    study.network.branches[0].reactance_pu = 0
    assert "zero-reactance" in answer(probe("screen", address, case=saved(study, tmp_path)))


def test_one_stream_checks_several_dispatches(address):
    insecure, secure = map(json.loads, answer(probe("check", address, case=THREE_BUS)).splitlines())
    assert [each["excessMw"] for each in insecure["violations"]] == pytest.approx([40, 20])
    assert "violations" not in secure


def test_the_example_answers_each_period_before_the_next_is_sent(address):
    with subprocess.Popen([BUILD / "rolling_periods", address, THREE_BUS], **PIPES) as example:
        for line, expected in [("night 0.1", ["night: 0 of 18 kept, OUTCOME_MINIMAL"]),
                               ("noon 1", ["  1 lower base", "  2 upper line-1-out", "noon: 2 of 18 kept, OUTCOME_MINIMAL"])]:
            print(line, file=example.stdin, flush=True)
            assert [example.stdout.readline().rstrip() for _ in expected] == expected
        assert example.communicate(timeout=60) == ("", "")
    assert example.returncode == 0


def test_a_server_killed_in_mid_call_gives_an_error_and_only_whole_periods(client, synthetic, tmp_path):
    study = with_periods(synthetic, 200)
    with serve() as server, subprocess.Popen(probe_command("stream", server.address, case=saved(study, tmp_path)), **PIPES) as process:
        first = process.stdout.readline()
        server.kill()
        arrived = constraints_by_period(first + process.stdout.read())
        code, message = failure(process.stderr.read())
    assert (code, process.returncode) == ("UNAVAILABLE", 1) and "lost during the call" in message
    assert 0 < len(arrived) < 200
    del study.request.periods[len(arrived):]
    assert arrived == {period: as_json(result) for period, result in client.screen(study).items()}


def test_an_open_stream_can_be_abandoned_cancelled_or_timed_out(address):
    assert answer(probe("abandon", address, case=SYNTHETIC, profile=PROFILE))
    assert failure(probe("cancel", address, case=THREE_BUS).stderr)[0] == "CANCELLED"
    assert failure(probe("stream", address, case=THREE_BUS, timeout_ms=500).stderr)[0] == "DEADLINE_EXCEEDED"


def test_bad_input_is_named(address, tmp_path):
    study = three_bus()
    study.add_period("other", loads={"absent": 1})
    code, message = failure(probe("screen", address, case=saved(study, tmp_path)).stderr)
    assert code == "INVALID_ARGUMENT" and "periods[1].loads[0]" in message
    assert failure(probe("screen", address, case=tmp_path / "none.m").stderr) == ("NOT_FOUND", f"{tmp_path}/none.m cannot be read.")


def test_a_token_or_a_certificate_is_admitted(guarded_address, credentials):
    def info(**given):
        return probe("info", guarded_address, **{"ca_cert": credentials / "ca.pem", **given})

    assert "highs" in answer(info(token=(credentials / "token").read_text()))
    assert "highs" in answer(info(client_cert=credentials / "client.pem", client_key=credentials / "client.key"))
    assert failure(info().stderr)[0] == failure(info(token="wrong").stderr)[0] == "UNAUTHENTICATED"
    assert failure(info(ca_cert=credentials / "stranger.pem").stderr)[0] == "UNAVAILABLE"


@pytest.mark.parametrize("address, given, message", [
    ("http://grid.invalid:1", {"token": "secret"}, "not sent unencrypted"),
    ("http://127.0.0.1.invalid:1", {"token": "secret"}, "not sent unencrypted"),
    ("http://localhost:1", {"token": "two\nlines"}, "one word"),
    ("http://localhost:1", {"ca_cert": "ca.pem"}, "https://"),
    ("localhost:1", {}, "http://HOST:PORT"),
])
def test_a_bad_endpoint_is_refused_before_anything_connects(address, given, message):
    assert message in failure(probe("construct", address, **given).stderr)[1]
