"""Whichever AWS call fails, a play or a reading is logged at most once."""

from functools import partial

import pytest

from tests.support import faults, nextup

pytestmark = [pytest.mark.station(store="local"), pytest.mark.parametrize("fault", faults.FAULTS)]


def test_logging_a_play(station, fault):
    dj = nextup.admin(station)

    def write(n):
        def effects():
            return [e["freeform_track_title"] for e in dj.ok("GET", "/playlist")].count(str(n))

        body, key = {"track": {"title": str(n)}, "categories": []}, {"Idempotency-Key": str(n)}
        return partial(dj.post, "/playlist/freeform", json=body, headers=key), effects

    faults.break_each_call(station, fault, write)


def test_reading_a_spot(station, fault):
    nextup.at(station, "2030-01-07T09:05")
    dj = nextup.admin(station)

    def write(n):
        nextup.add_spot(dj, f"Spot {n}.", ["Monday:9:0"], "Hello")
        entry = dj.ok("GET", "/traffic-log?dow=1&hour=9")[-1]

        def effects():
            return dj.get("/traffic-log/report?start=2030-01-07&end=2030-01-07").text.count(
                f" {n}."
            )

        return partial(dj.post, "/traffic-log", json=entry), effects

    faults.break_each_call(station, fault, write)
