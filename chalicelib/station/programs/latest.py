"""What last happened live, for each program and organization.

An event is stored at once with the time at which listeners hear it, and is not shown before. It
names its episode and track and does not copy them, so a correction reaches it.
"""

from typing import Literal

import msgspec

from chalicelib.cloud import clock
from chalicelib.cloud.attributes import Json
from chalicelib.cloud.changes import Change
from chalicelib.cloud.records import Key, Record
from chalicelib.cloud.tables import Table
from chalicelib.station.programs.models import Program

# A few past ones are kept, to fall back on when the last is deleted.
_PAST_KEPT = 5
_UPCOMING_KEPT = 100


class Event(msgspec.Struct, frozen=True):
    kind: Literal["episode-end", "episode-start", "track-log"]
    at: int
    episode_id: str
    track_id: str | None = None


class Latest(Record):
    TABLE = Table.SHOWS
    events = Json(list[Event], default=list)


def of_program(program_id: str) -> list[Event]:
    return _heard(_program_key(program_id))


def of_organization(name: str) -> list[Event]:
    return _heard(_organization_key(name))


def post(change: Change, program: Program, *events: Event) -> None:
    keys = [_program_key(program.id), *map(_organization_key, program.organizations)]
    stored, now = Latest.find_many(keys), clock.now_ms()
    for key in keys:
        row = stored.get(key) or Latest(*key)
        # Where one show follows another, its start comes after the other's end.
        ordered = sorted([*row.events, *events], key=lambda e: (e.at, e.kind != "episode-end"))
        past = [event for event in ordered if event.at <= now]
        row.events = past[-_PAST_KEPT:] + ordered[len(past) :][:_UPCOMING_KEPT]
        change.save(row)


def forget(change: Change, program: Program) -> None:
    change.discard(Latest(*_program_key(program.id)))


def _heard(key: Key) -> list[Event]:
    """The newest first."""
    row, now = Latest.find(*key), clock.now_ms()
    return [event for event in reversed(row.events) if event.at <= now] if row else []


def _program_key(program_id: str) -> Key:
    return f"program-latest#{program_id}", "-"


def _organization_key(name: str) -> Key:
    return f"organization-latest#{name}", "-"
