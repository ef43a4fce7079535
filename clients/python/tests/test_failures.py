"""Every failure is a clear exception, and never a partial answer."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest

import grpcscreen
from grpcscreen import Dispatch, Endpoint
from grpcscreen.v1.screening_service_pb2 import ScreenResponse
from support import serve, three_bus, with_periods


def test_bad_input_names_every_field(client):
    study = three_bus()
    study.add_branches("x", 1, 9, 0.1)
    study.add_loads("d", 3, float("nan"))
    with pytest.raises(grpcscreen.InvalidInputError, match='"9"') as raised:
        client.screen(study)
    error = pickle.loads(pickle.dumps(raised.value))
    assert sorted(field for field, _ in error.fields) == ["network.branches[3].to_bus", "network.loads[1].demand_mw"]


def test_bad_options_are_refused(client):
    with pytest.raises(TypeError, match="go to load"):
        client.screen(three_bus(), emergency_ratio=2)
    with pytest.raises(ValueError, match="minimal, cheap"):
        client.screen(three_bus(), method="fast")


def test_a_missing_back_end_says_why(client):
    if any(each.name == "gurobi" and each.available for each in client.server_info().lp_backends):
        pytest.skip("Gurobi is installed")
    with pytest.raises(grpcscreen.BackendUnavailableError, match="(?i)gurobi"):
        client.screen(three_bus(), lp_backend="gurobi")


def test_a_timeout_ends_the_call(address, synthetic):
    with grpcscreen.Client(address, timeout=0.01) as hasty, pytest.raises(grpcscreen.DeadlineError):
        hasty.screen(with_periods(synthetic, 50), method="exhaustive")


def test_a_server_killed_in_mid_call_gives_an_error_and_only_whole_periods(client, synthetic):
    study, arrived = with_periods(synthetic, 200), []
    with serve() as server, grpcscreen.Client(server.address) as doomed:
        with pytest.raises(grpcscreen.UnavailableError, match="lost during the call"):
            for period in doomed.stream(study):
                arrived.append(period)
                server.kill()
    assert 0 < len(arrived) < 200
    del study.request.periods[len(arrived):]
    assert [list(period) for period in arrived] == [list(period) for period in client.screen(study).values()]


def test_a_server_killed_between_checks_gives_an_error():
    with serve() as server, grpcscreen.Client(server.address) as doomed, doomed.checker(three_bus()) as checker:
        assert checker.check(Dispatch({1: 75, 2: 75})).secure
        server.kill()
        server.wait()
        with pytest.raises(grpcscreen.UnavailableError):
            checker.check(Dispatch({1: 75, 2: 75}))


@contextmanager
def answering(*responses):
    """A stand-in that ends with OK after these responses, as a faulty proxy might."""
    server = grpc.server(ThreadPoolExecutor(1))
    screen = grpc.stream_stream_rpc_method_handler(lambda *_: iter(responses), response_serializer=ScreenResponse.SerializeToString)
    server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("grpcscreen.v1.ScreeningService", {"Screen": screen})])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(None)


def test_a_stream_that_ends_early_or_lacks_a_constraint_is_an_error():
    one = ScreenResponse(period="peak", constraints={"constraints": [{"branch": "1"}]})
    with answering(one) as address, pytest.raises(grpcscreen.UnavailableError, match="ended before period 'peak'"):
        grpcscreen.screen(three_bus(), server=address)
    with answering(one, ScreenResponse(period="peak", summary={"outcome": 1, "kept": 2})) as address:
        with pytest.raises(grpcscreen.GrpcScreenError, match="2 constraints, but 1 arrived"):
            grpcscreen.screen(three_bus(), server=address)


def test_an_insecure_period_says_so_beside_another_warning():
    responses = [{"progress": {"stage": "interval"}}, {"warning": {"code": "time-limit"}}, {"constraints": {"constraints": [{"branch": "1"}]}},
                 {"summary": {"outcome": "OUTCOME_INFEASIBLE", "kept": 1}}]
    with answering(*(ScreenResponse(**each) for each in responses)) as address, pytest.warns(grpcscreen.ScreeningWarning):
        period = grpcscreen.screen(three_bus(periods=False), server=address)[""]
    assert [each.code for each in period.warnings] == ["time-limit", "infeasible"]


def test_a_token_or_a_certificate_is_admitted(guarded_address, credentials, monkeypatch):
    def kept(**given):
        return len(grpcscreen.screen(three_bus(periods=False), server=Endpoint(guarded_address, ca_cert=credentials / "ca.pem", **given))[""])

    token = (credentials / "token").read_text()
    assert kept(token_file=credentials / "token") == kept(token=token) == 2
    assert kept(client_cert=credentials / "client.pem", client_key=credentials / "client.key") == 2
    for wrong in {}, {"token": "wrong"}, {"client_cert": credentials / "stranger.pem", "client_key": credentials / "stranger.key"}:
        with pytest.raises(grpcscreen.AuthenticationError):
            kept(**wrong)
    monkeypatch.setenv("GRPCSCREEN_TOKEN", token)
    assert kept() == 2
    assert token.strip() not in repr(Endpoint(guarded_address, token=token))


def test_an_untrusted_server_is_refused(guarded_address, credentials):
    with pytest.raises(grpcscreen.UnavailableError, match="(?i)ssl|tls|certificate"):
        grpcscreen.screen(three_bus(), server=Endpoint(guarded_address, ca_cert=credentials / "stranger.pem"))
    with pytest.raises(ValueError, match="holds no unencrypted certificate"):
        grpcscreen.screen(three_bus(), server=Endpoint(guarded_address, ca_cert=credentials / "token"))


def test_a_token_is_not_sent_unencrypted_beyond_loopback():
    # Only the header is asked for: nothing connects.
    with pytest.raises(ValueError, match="not sent unencrypted"):
        grpcscreen._endpoint.call_metadata(Endpoint("http://grid.invalid:50051", token="secret"))


@pytest.mark.parametrize("address, given", [("ftp://localhost:1", {}), ("http://localhost:1/path", {}), ("http://localhost:1", {"ca_cert": "a"})])
def test_a_bad_address_is_refused(address, given):
    with pytest.raises(ValueError, match="https://"):
        Endpoint(address, **given)
