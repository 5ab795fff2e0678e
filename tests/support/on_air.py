"""Putting something on the air, and asking what the public is told."""

from uuid import uuid4


def log_play(station, title=None, **fields):
    body = {"key": uuid4().hex, "artist": "Moth Choir", "title": title, **fields}
    return station.admin.ok("POST", "/api/v1/airlog", body)


def schedule_show(station, name, day, start, end):
    made = station.admin.ok("POST", "/podcasts/programs", {"name": name})
    slot = {"program": made["shortname"], "day": day, "start": start, "end": end, "everyWeeks": 1}
    station.admin.ok("POST", "/api/v1/schedule", slot)


def heard(station):
    """The title that is on, and those before it."""
    now = station.client().ok("GET", "/api/v1/now-playing")
    return now["play"] and now["play"]["title"], [play["title"] for play in now["recent"]]
