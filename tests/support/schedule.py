"""Slots, made and read through the API."""

from datetime import datetime

from chalicelib import settings

SCHEDULE = "/api/v1/schedule"


def local(written):
    """A time on the studio's clock."""
    return datetime.fromisoformat(written).replace(tzinfo=settings.current().zone)


def slot_body(day, hours="20:00-22:00", program="night-owls", **fields):
    start, end = hours.split("-")
    return {"program": program, "day": day, "start": start, "end": end, **fields}


def add_slot(director, *when, **fields):
    """Returns the slot's path, to which a day is added to name one airing."""
    return f"{SCHEDULE}/{director.ok('POST', SCHEDULE, slot_body(*when, **fields))['id']}"
