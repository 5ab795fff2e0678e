"""Each of the library's operations, against every kind of caller."""

import pytest

from chalicelib import wiring
from chalicelib.station.accounts import Role
from tests.support import nextup
from tests.support.seeding import seed_album

pytestmark = pytest.mark.station(store="local")

OUTSIDERS = {"none", "guest", "member", "deactivated"}
STAFF = {"no role", "admin", *Role}
DIRECTORS = {"admin", "music_director"}
REVIEWERS = {*DIRECTORS, "reviewer"}
# The operation, what it is sent, who may, and the status that they get.
OPERATIONS = [
    ("GET /search", None, STAFF, 200),
    ("GET /album/tag", None, STAFF, 200),
    ("GET /album/recent", None, STAFF, 200),
    ("GET /album/{album_id}", None, STAFF, 200),
    ("PATCH /album/{album_id}/track/{track_num}", "tags", STAFF, 200),
    ("PATCH /album/{album_id}/tags", "tags", DIRECTORS, 200),
    ("PATCH /album/{album_id}/info", "info", DIRECTORS, 200),
    ("GET /artist/{artist_id}", None, STAFF, 200),
    ("GET /artist/{artist_id}/albums", None, STAFF, 200),
    ("POST /document", "comment", STAFF, 201),
    ("POST /document", "review", REVIEWERS, 201),
    ("POST /document", "in another's name", REVIEWERS, 201),
    ("PATCH /document", "own", STAFF, 200),
    ("PATCH /document", "another's", REVIEWERS, 200),
    ("DELETE /document", "own", STAFF, 204),
    ("DELETE /document", "another's", REVIEWERS, 204),
]


def test_the_table_has_every_operation():
    handlers = ("albums.", "artists.", "documents.", "library_search.")
    assert {operation for operation, *_ in OPERATIONS} == {
        f"{route.method} {route.path.removeprefix(nextup.PREFIX)}"
        for route in wiring.load().routes
        if route.door.prefix == nextup.PREFIX and route.handler.startswith(handlers)
    }


def test_every_operation_against_every_caller(station):
    album = seed_album("Homogenic", "Björk", ["Hunter"]).album
    callers = {role.value: nextup.staff(station, role) for role in Role}
    callers |= {"no role": nextup.staff(station), "admin": nextup.admin(station)}
    callers["deactivated"] = nextup.staff(station, *Role)
    station.admin.ok("PATCH", f"/api/v1/accounts/{callers['deactivated'].id}", {"active": False})
    for name, person in (("none", None), ("guest", station.guest()), ("member", station.member())):
        callers[name] = nextup.stranger(station)
        callers[name].cookies.update(person.cookies if person else {})
    other = nextup.staff(station)
    comment = {"doctype": "comment", "subject": ["Album", str(album.id)], "unsafe_text": "Good"}

    def body(kind, name):
        if kind in {"own", "another's"}:
            author = callers[name] if kind == "own" and name in STAFF else other
            return {
                "__key": author.ok("POST", "/document", comment)["__key"],
                "unsafe_text": "Fine",
            }
        return {
            "tags": {"tags": []},
            "info": {"year": 1997},
            "comment": comment,
            "review": comment | {"doctype": "review"},
            "in another's name": comment | {"author": ["User", str(other.id)]},
        }.get(kind)

    got, expected = {}, {}
    for operation, kind, allowed, status in OPERATIONS:
        method, path = operation.split()
        path = path.format(album_id=album.id, artist_id=album.artist_id, track_num=1)
        for name, caller in callers.items():
            reply = caller.request(method, path, params={"tag": "EP"}, json=body(kind, name))
            got[operation, kind, name] = reply.status_code
            refusal = 401 if name in OUTSIDERS else 403
            expected[operation, kind, name] = status if name in allowed else refusal
    assert got == expected
    assert set(callers) == OUTSIDERS | STAFF
