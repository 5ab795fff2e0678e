"""Who is in each room: a summary row, so that reading it costs the same for any crowd."""

from collections import defaultdict
from collections.abc import Sequence

from chalicelib.cloud import changes
from chalicelib.cloud.attributes import Integer, Json
from chalicelib.cloud.changes import Change
from chalicelib.cloud.records import Record
from chalicelib.cloud.tables import Table
from chalicelib.station import live

MAX_NAMES = 50
_AUDIENCES = "audiences"


class Audience(Record):
    TABLE = Table.LIVE
    listeners = Integer(default=0)
    names = Json(list[str], default=list)


def topic(room_id: str) -> str:
    return f"room:{room_id}"


def of(room_id: str) -> Audience:
    return Audience.find(_AUDIENCES, room_id) or Audience(_AUDIENCES, room_id)


def everywhere() -> dict[str, Audience]:
    return {row.sk: row for row in Audience.under(_AUDIENCES) if row.listeners > 0}


def enter(change: Change, connection: live.Connection, room_id: str) -> None:
    """Put a socket in this room, and out of any other."""
    connection.details = {"room": room_id}
    live.follow(change, connection, [live.LISTENERS, topic(room_id)])


def note_movement(room_id: str, step: int) -> None:
    """After someone came or went. A small room is counted; a crowd waits for `recount`."""
    if of(room_id).listeners <= MAX_NAMES:
        changes.overwrite(_summary(room_id, live.followers(topic(room_id))))
    elif step:
        changes.update_now(Audience(_AUDIENCES, room_id), [Audience.listeners.add(step)])


def recount(listeners: Sequence[live.Follower]) -> dict[str, Audience]:
    """Set every summary from the sockets themselves."""
    by_room: dict[str, list[live.Follower]] = defaultdict(list)
    for listener in listeners:
        by_room[listener.details["room"]].append(listener)
    counted = {room_id: _summary(room_id, present) for room_id, present in by_room.items()}
    stored = {row.sk: (row.listeners, row.names) for row in Audience.under(_AUDIENCES)}
    changes.overwrite_all(
        [a for a in counted.values() if stored.get(a.sk) != (a.listeners, a.names)]
    )
    changes.discard_all(Table.LIVE, [(_AUDIENCES, room) for room in stored.keys() - counted.keys()])
    return counted


def _summary(room_id: str, present: Sequence[live.Follower]) -> Audience:
    earliest = sorted(present, key=lambda listener: (listener.opened_at, listener.name))
    names = [listener.name for listener in earliest[:MAX_NAMES]]
    return Audience(_AUDIENCES, room_id, listeners=len(present), names=names)
