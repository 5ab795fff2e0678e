"""Spots, their copy, and the log of what was read."""

from chalicelib.station import schedule
from tests.support import nextup
from tests.support.studio_seeds import seed_spots
from tests.tour import Call, example
from tests.tour.world import shared

API = "/studio/api"
# The seeded spots are at half past.
CELL, HOUR = "Monday:9:0", {"dow": 1, "hour": 9}
COPY = {
    "name": "Spring",
    "underwriter": "Corner Bakery",
    "start_on": "2020-01-01T00:00:00Z",
    "expire_on": "2099-01-01T00:00:00Z",
}


def grow(world):
    nextup.at(world, "2031-03-03T09:00")
    seed_spots(world.many(20))


def _new_spot(world, *bodies):
    dj = nextup.by_cookie(world, world.dj)
    return nextup.add_spot(dj, world.fresh("Spot "), [CELL], *bodies, **COPY)


def _lines_of(world, spot):
    lines = world.dj.ok("GET", f"{API}/traffic-log", params=HOUR)
    return [line for line in lines if line["spot"]["id"] == spot["id"]]


def _today():
    return dict.fromkeys(("start", "end"), str(schedule.today()))


@shared
def spot_that_was_read(world):
    spot = _new_spot(world, "Support comes from the Corner Bakery.")
    world.dj.ok("POST", f"{API}/traffic-log", *_lines_of(world, spot))
    return spot


def _times_titled(world, title):
    ours, theirs = (world.dj.ok("GET", path) for path in ("/api/v1/spots", f"{API}/spot"))
    assert [spot["id"] for spot in ours] == [spot["id"] for spot in theirs]
    return [spot["title"] for spot in ours].count(title)


def _times_written(world, spot, body):
    bodies = [piece["body"] for piece in world.dj.ok("GET", f"{API}/spot/{spot['id']}")["copy"]]
    assert {line["spot_copy"]["body"] for line in _lines_of(world, spot)} == set(bodies)
    return bodies.count(body)


@example("GET /studio/api/spot", calls=2)
def the_active_spots(world):
    assert spot_that_was_read(world)
    return Call(world.dj, "GET", f"{API}/spot")


@example("GET /api/v1/spots", calls=2)
def every_spot(world):
    assert spot_that_was_read(world)
    return Call(world.dj, "GET", "/api/v1/spots")


@example("GET /studio/api/spot/{spot_id}", calls=3)
def a_spot(world):
    return Call(world.dj, "GET", f"{API}/spot/{spot_that_was_read(world)['id']}")


@example("POST /studio/api/spot", calls=6)
def adding_a_spot(world):
    title = world.fresh("Spot ")
    return Call(
        world.dj,
        "POST",
        f"{API}/spot",
        json={"title": title, "type": "Station ID", "active": True, "constraints": [CELL]},
        effects=lambda: _times_titled(world, title),
    )


@example("PATCH /studio/api/spot/{spot_id}", calls=5)
def editing_a_spot(world):
    spot, title = _new_spot(world, "Hello"), world.fresh("Spot ")

    def effects():
        times = _times_titled(world, title)
        assert len(_lines_of(world, spot)) == 1 - times
        return times

    body = {"title": title, "type": "Pledge Liner", "active": True, "constraints": ["Friday:9:12"]}
    return Call(world.dj, "PATCH", f"{API}/spot/{spot['id']}", json=body, effects=effects)


@example("DELETE /studio/api/spot/{spot_id}", calls=5, jobs=("traffic.retire_copy",))
def deleting_a_spot(world):
    spot = _new_spot(world, "Hello")
    path = f"{API}/spot/{spot['id']}"

    def effects():
        now = world.dj.ok("GET", path)
        deleted = now["deleted"]
        assert [piece["deleted"] for piece in now["copy"]] == [deleted]
        assert _times_titled(world, spot["title"]) == len(_lines_of(world, spot)) == (not deleted)
        return int(deleted)

    return Call(world.dj, "DELETE", path, effects=effects)


@example("POST /studio/api/spot/{spot_id}/copy", calls=7)
def adding_copy(world):
    spot = _new_spot(world)
    return Call(
        world.dj,
        "POST",
        f"{API}/spot/{spot['id']}/copy",
        json={"body": "Hello", **COPY},
        effects=lambda: _times_written(world, spot, "Hello"),
    )


@example("PATCH /studio/api/spot/copy/{copy_id}", calls=5)
def editing_and_moving_copy(world):
    old, new = _new_spot(world, "Hello"), _new_spot(world)

    def effects():
        times = _times_written(world, new, "Goodbye")
        assert _times_written(world, old, "Hello") == 1 - times
        return times

    path, body = f"{API}/spot/copy/{old['copy'][0]['id']}", {"body": "Goodbye", **COPY}
    return Call(world.dj, "PATCH", path, json=body | {"spot": new["id"]}, effects=effects)


@example("DELETE /studio/api/spot/copy/{copy_id}", calls=6)
def deleting_copy(world):
    spot = _new_spot(world, "Hello")
    path = f"{API}/spot/copy/{spot['copy'][0]['id']}"
    return Call(world.dj, "DELETE", path, effects=lambda: 1 - _times_written(world, spot, "Hello"))


@example("GET /studio/api/traffic-log", calls=3)
def an_hours_spots(world):
    params = HOUR | {"greylist[]": spot_that_was_read(world)["copy"][0]["id"]}
    return Call(world.dj, "GET", f"{API}/traffic-log", params=params)


@example("POST /studio/api/traffic-log", calls=6)
def reading_a_spot(world):
    spot = _new_spot(world, "Hello")

    def effects():
        report = world.dj.get(f"{API}/traffic-log/report", params=_today()).text
        assert bool(_lines_of(world, spot)[0]["readtime"]) == (spot["title"] in report)
        return report.count(spot["title"])

    [unread] = _lines_of(world, spot)
    return Call(world.dj, "POST", f"{API}/traffic-log", json=unread, effects=effects)


@example("GET /studio/api/traffic-log/report", calls=5)
def the_traffic_report(world):
    assert spot_that_was_read(world)
    params = _today() | {"spot_type": "Other", "underwriter": "bakery"}
    return Call(world.dj, "GET", f"{API}/traffic-log/report", params=params)
