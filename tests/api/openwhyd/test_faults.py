"""Whichever AWS call fails, a post is stored and delivered once or not at all."""

from functools import partial

import pytest

from tests.support import faults

pytestmark = [pytest.mark.station(store="local"), pytest.mark.parametrize("fault", faults.FAULTS)]


def test_posting(station, ann, bob, fault):
    bob.follow(ann)
    ann.playlist("create", name="Mix")
    station.settle()

    def write(n):
        def effects():
            posted = ann.names("/me", limit=999)
            own = ann.read("/api/user", countPosts=1)
            assert bob.names("/stream", limit=999) == posted
            assert own["nbPosts"] == own["pl"][0]["nbTracks"] == len(posted)
            return posted.count(f"Track {n}")

        body = {"action": "insert", "eId": f"/yt/{n}", "name": f"Track {n}", "pl": {"id": 0}}
        return partial(ann.post, "/api/post", json=body), effects

    faults.break_each_call(station, fault, write)
