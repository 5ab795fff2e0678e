"""The wrapper that every route passes through."""

import hashlib
import http.client
from urllib.parse import urlsplit

import pytest
from botocore.exceptions import EndpointConnectionError

from chalicelib import logs
from chalicelib.api.blastoise import status
from chalicelib.api.http import Reply, attachment, caller, forms
from chalicelib.cloud import clients
from chalicelib.errors import Invalid
from tests.support.marks import on_both_fronts


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (b"{", 400),
        (b"[]", 400),
        (b"\xff\xfe{}", 400),
        (b'{"name": "\\ud800"}', 400),
        (b'{"name": 1e999}', 400),
        (b"[" * 100_000, 413),
        (b'{"a":' * 40 + b"1" + b"}" * 40, 413),
        (b'\xef\xbb\xbf{"name": "Saved by Notepad"}\r\n', 201),
    ],
    ids=range(8),
)
def test_bodies(station, body, expected):
    reply = station.admin.post("/api/channels", data=body)
    assert (reply.status_code, "error" in reply.json()) == (expected, expected >= 400)


def test_odd_path_and_query_values_name_nothing(station):
    client = station.client()
    for value in ("%00", "%ff", "%2F", "x" * 3000):
        assert client.get(f"/api/channels/{value}").status_code == 404
    for value in ("-1", "1e3", "١", "9" * 30):
        assert client.get("/api/v1/queues/default", params={"offset": value}).status_code == 400


@on_both_fronts
def test_another_sites_page_cannot_write(station):
    def create(**headers):
        return station.admin.post("/api/channels", json={"name": "x"}, headers=headers).status_code

    ours = station.url.removesuffix("/api")
    for origin in ("https://evil.example", "null", f"{ours}.evil.example", "http://127.0.0.1:1"):
        assert create(Origin=origin) == 403
    assert create(**{"Sec-Fetch-Site": "same-site"}) == 403
    assert [create(), create(Origin=ours), create(**{"Sec-Fetch-Site": "same-origin"})] == [201] * 3


def test_head_and_a_missing_accept_header(station):
    page, head = station.client().get("/sign-in"), station.client().head("/sign-in")
    assert (head.content, head.headers["Content-Length"]) == (b"", str(len(page.content)))
    bare = http.client.HTTPConnection(urlsplit(station.url).netloc)
    bare.request("GET", "/api/status")
    assert bare.getresponse().status == 200
    bare.close()


@on_both_fronts
def test_a_reply_too_large_for_lambda_arrives_whole(station, monkeypatch):
    big = hashlib.shake_128(b"seed").digest(7_000_000)
    monkeypatch.setattr(status, "show", lambda _: Reply(big, "text/csv", 200, attachment("é.csv")))
    for encoding in ("gzip", "identity"):
        reply = station.client().get("/api/status", headers={"Accept-Encoding": encoding})
        assert (reply.content == big, reply.history[0].status_code) == (True, 302)
        assert reply.headers["Content-Disposition"].endswith("%C3%A9.csv")


def test_a_crash_is_logged_under_the_replys_request_id_and_not_shown(station, monkeypatch):
    monkeypatch.setattr(status, "show", lambda _: {}["inner detail"])
    reply = station.client().get("/api/status")
    [crash] = station.take_crashes()
    assert (reply.status_code, "inner detail" in reply.text) == (500, False)
    assert crash["request_id"] == reply.headers["X-Request-Id"]
    assert "inner detail" in crash["traceback"]


def test_a_storage_outage_is_a_503(station):
    def unreachable(**_):
        raise EndpointConnectionError(endpoint_url="dynamodb")

    admin = station.admin
    station.settle()
    clients.client("dynamodb").meta.events.register("before-call", unreachable)
    assert "Try again" in admin.get("/api/channels").json()["error"]
    page = admin.get("/account", headers={"Accept": "text/html"})
    assert (page.status_code, "Try again" in page.text) == (503, True)


def test_logs_hide_secrets(station):
    logs.warning("probe", api_token="t0k3n", detail="at https://u:pw@host/p?key=s3cret then")
    assert station.log[-1] == {
        "level": "WARNING",
        "event": "probe",
        "api_token": "[hidden]",
        "detail": "at https://[hidden]@host/p?[hidden] then",
    }


def test_cookies_are_read_leniently():
    header = {"cookie": 'odd={"a": 1}; sid=abc; Path=/; HttpOnly; sid=older'}
    assert caller.cookies_of(header)["sid"] == "abc"


def test_forms():
    body = (
        b'--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n\xc3\xa9\r\n'
        b'--b\r\nContent-Disposition: form-data; name="f"; filename="x.mp3"\r\n\r\n\xff\r\n--b--'
    )
    assert forms.parse("multipart/form-data; boundary=b", body) == (
        {"a": ["é"]},
        {"f": ("x.mp3", b"\xff")},
    )
    assert forms.parse("", b"a=1&a=%C3%A9&b=").fields == {"a": ["1", "é"], "b": [""]}
    with pytest.raises(Invalid):
        forms.parse("multipart/form-data", body)


def test_a_picture_on_our_own_page_cannot_make_a_get_that_writes(station):
    member = station.member(email="member@example.org")
    key = member.get("/podcasts/key").text
    member.get(
        "/podcasts/key", headers={"Sec-Fetch-Dest": "image", "Sec-Fetch-Site": "same-origin"}
    )
    assert station.client().get("/podcasts/whoami", headers={"teal-api-key": key}).ok
