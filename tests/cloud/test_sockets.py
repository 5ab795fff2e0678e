"""The calls that skip the botocore client, against what that client would have sent."""

from datetime import datetime

import pytest

from chalicelib.cloud import clients, sockets
from chalicelib.local import offline
from tests.support.loopback import Loopback


@pytest.fixture
def gateway(station, monkeypatch):
    monkeypatch.setattr(sockets, "transport", sockets.over_https)
    with Loopback({"*": (200, {}, b"")}) as server:
        yield server


def test_requests_are_those_of_botocore(gateway, monkeypatch):
    monkeypatch.setattr("botocore.auth.get_current_datetime", lambda: datetime(2026, 1, 2, 3, 4))  # noqa: DTZ001
    endpoint, session = f"{gateway.url}/api", offline.new_session(clients.credentials().secret_key)
    theirs = session.create_client("apigatewaymanagementapi", endpoint_url=endpoint)
    theirs.post_to_connection(ConnectionId="a/b+c=", Data="é".encode())
    theirs.delete_connection(ConnectionId="a/b+c=")
    assert sockets.post(endpoint, "a/b+c=", "é".encode())
    assert sockets.close(endpoint, "a/b+c=")
    sent = [(s.method, s.path, s.body, s.headers["Authorization"]) for s in gateway.seen]
    assert sent[:2] == sent[2:]


def test_a_throttle_is_retried_gone_is_reported_and_a_refusal_raised(gateway):
    statuses = iter([429, 200, 410, 403])
    gateway.routes["*"] = lambda _: (next(statuses), {}, b"")
    assert [sockets.post(gateway.url, "id", b"{}") for _ in range(2)] == [True, False]
    with pytest.raises(clients.AwsError):
        sockets.post(gateway.url, "id", b"{}")
