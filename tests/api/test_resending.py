"""What a failed write tells its caller, and what sending it again does."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from botocore.exceptions import ReadTimeoutError
from botocore.retries import standard

from chalicelib.cloud import clock, receipts
from chalicelib.local.item_store import ItemStore
from tests.support.seeding import seed_tracks

pytestmark = pytest.mark.station(store="local")

SAVED_UNANSWERED = ["lost", "throttled", "throttled"]


@pytest.fixture
def attempts(station, monkeypatch):
    """What becomes of botocore's next attempts at a write: "lost" in reply, or "throttled"."""
    fates, answer = [], ItemStore._call

    def call(store, operation, body):
        if not (fates and operation.endswith("TransactWriteItems")):
            return answer(store, operation, body)
        if fates.pop(0) == "throttled":
            return 400, {}, b'{"__type": "ThrottlingException"}'
        answer(store, operation, body)
        raise ReadTimeoutError(endpoint_url="dynamodb")

    assert station.admin
    station.settle()
    monkeypatch.setattr(standard.ExponentialBackoff, "delay_amount", lambda *_: 0)
    monkeypatch.setattr(ItemStore, "_call", call)
    return fates


@pytest.mark.parametrize(
    ("fates", "status", "says", "made"),
    [
        (["lost", "throttled"], 201, "Mine", 1),
        (["throttled"] * 3, 503, "Try again", 0),
        (SAVED_UNANSWERED, 503, "may have been saved", 1),
    ],
)
def test_a_failed_write_says_whether_it_may_have_been_saved(
    station, attempts, fates, status, says, made
):
    attempts += fates
    reply = station.admin.post("/api/playlists", json={"name": "Mine"})
    assert (reply.status_code, says in reply.text) == (status, True), reply.text
    assert ("Retry-After" in reply.headers) == (not made)
    assert len(station.admin.ok("GET", "/api/playlists")["mine"]) == made


def _make(client, name="Mine"):
    return client.post("/api/playlists", json={"name": name})


def _count(client):
    return len(client.ok("GET", "/api/playlists")["mine"])


@pytest.fixture
def unanswered(station, attempts, monkeypatch):
    monkeypatch.setattr(clock, "sleep", station.advance)
    attempts += SAVED_UNANSWERED
    assert _make(station.admin).json()["code"] == "outcome_unknown"


def test_a_resend_is_refused_once_and_can_then_be_insisted_on(station, unanswered):
    again = _make(station.admin)
    assert (again.status_code, again.json()["code"]) == (409, "already_saved")
    assert _count(station.admin) == 1
    assert (_make(station.admin).status_code, _count(station.admin)) == (201, 2)


def test_another_request_or_another_caller_is_no_resend(station, unanswered):
    assert _make(station.admin, "Other").status_code == 201
    assert _make(station.member()).status_code == 201


def test_the_same_request_much_later_is_no_resend(station, unanswered):
    station.advance(receipts.LIFETIME_SECONDS + 1)
    assert _make(station.admin).status_code == 201


def test_a_form_is_known_again_under_a_new_boundary(station, attempts):
    seed_tracks(1)
    file = {"file": ("a.m3u", station.admin.ok("GET", "/api/library")[0]["filename"])}
    assert station.admin.post("/api/v1/playlists", files=file).status_code == 201
    station.settle()
    attempts += SAVED_UNANSWERED
    assert station.admin.post("/api/v1/playlists", files=file).status_code == 503
    station.advance(5)
    assert station.admin.post("/api/v1/playlists", files=file).status_code == 409


def test_twins_that_are_answered_are_all_done_even_at_once(station):
    admin = station.admin
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(_make, [admin] * 12))
    assert ({reply.status_code for reply in replies}, _count(admin)) == ({201}, 12)
