"""Whichever AWS call fails, and however, no write is lost, doubled or left half done."""

from functools import partial

import pytest

from chalicelib.station import accounts
from tests.support import faults
from tests.support.audio import make_audio
from tests.support.seeding import seed_tracks
from tests.support.station import PASSWORD

pytestmark = [pytest.mark.station(store="local"), pytest.mark.parametrize("fault", faults.FAULTS)]


def test_signing_up(station, fault):
    def write(n):
        login = {"username": f"user{n}", "password": PASSWORD}

        def effects():
            made = sum(account.username == f"user{n}" for account in accounts.everyone())
            assert station.client().post("/api/auth/login", json=login).ok == bool(made)
            assert bool(station.mail(f"user{n}@example.org")) == bool(made)
            return made

        body = login | {"email": f"user{n}@example.org"}
        return partial(station.client().post, "/api/auth/signup", json=body), effects

    faults.break_each_call(station, fault, write)
    assert sum(account.is_admin for account in accounts.everyone()) == 1


def test_queueing_a_track(station, fault):
    admin, ids = station.admin, seed_tracks(60)

    def write(n):
        def effects():
            queued = admin.ok("GET", "/api/v1/queues/default")["tracks"]
            assert [track["id"] for track in queued[:n]] == ids[:n]
            return len(queued) - n

        return partial(admin.patch, "/api/channels/default/queue", json={"add": [ids[n]]}), effects

    faults.break_each_call(station, fault, write)


def test_uploading(station, fault):
    member = station.member()

    def write(n):
        song = make_audio("wav", 0.2, 200 + n)

        def effects():
            listed = [t for t in member.ok("GET", "/api/library") if t["filename"] == f"{n}.wav"]
            assert all(member.get(f"/api/tracks/{t['id']}").content == song for t in listed)
            assert member.ok("GET", "/api/channels/default")["queueLength"] == n + len(listed)
            return len(listed)

        return partial(member.post, "/api/upload", files={"file": (f"{n}.wav", song)}), effects

    faults.break_each_call(station, fault, write)
