"""Fixtures for the tests of every client. They need the program `grpcscreen`, on the PATH or in GRPCSCREEN_PROGRAM."""

import pytest

import grpcscreen
import support


def pytest_configure(config):
    # pytest.ini would be read before the package is on the path.
    config.addinivalue_line("filterwarnings", "error::grpcscreen.ScreeningWarning")


@pytest.fixture(autouse=True)
def no_ambient_token(monkeypatch):
    monkeypatch.delenv("GRPCSCREEN_TOKEN", raising=False)


@pytest.fixture(scope="session")
def address():
    with support.serve() as server:
        yield server.address


@pytest.fixture(scope="session")
def client(address):
    with grpcscreen.Client(address, timeout=300) as connected:
        yield connected


@pytest.fixture(scope="session")
def synthetic(client):
    return client.load(support.SYNTHETIC)


@pytest.fixture(scope="session")
def credentials(tmp_path_factory):
    folder = tmp_path_factory.mktemp("credentials")
    support.make_credentials(folder)
    return folder


@pytest.fixture(scope="session")
def guarded_address(credentials):
    """A server behind TLS that admits a client certificate or a token."""
    with support.serve(
        "--tls-cert", credentials / "server.pem", "--tls-key", credentials / "server.key",
        "--client-ca", credentials / "ca.pem", "--token-secret", credentials / "secret",
    ) as server:
        yield server.address
