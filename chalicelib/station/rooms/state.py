"""Reading a room."""

from typing import NamedTuple

from chalicelib import parallel
from chalicelib.cloud import changes, clock
from chalicelib.errors import NotFound
from chalicelib.station import library
from chalicelib.station.library import Track
from chalicelib.station.rooms import presence, timeline
from chalicelib.station.rooms.models import DEFAULT_ROOM, ROOMS, Entry, Room, Slot
from chalicelib.station.rooms.queue import Queue


class RoomState(NamedTuple):
    room: Room
    at_ms: int
    cursor: timeline.Cursor
    # The current slot, then what follows it.
    slots: list[Slot]
    track: Track | None
    next_track: Track | None
    listener_count: int

    def changes_ahead(self) -> list[int]:
        """When each coming track ends, as far as is known."""
        ends, moment = [], self.at_ms - self.cursor.offset_ms
        for slot in [] if self.cursor.paused else self.slots:
            moment += slot.duration_ms
            ends.append(moment)
        return ends


def default_room() -> Room:
    """The default room exists from the start, and is stored when it first changes."""
    return Room(ROOMS, DEFAULT_ROOM, name="Default", description="All tracks")


def get(room_id: str) -> Room:
    room = Room.find(ROOMS, room_id)
    if room is None and room_id != DEFAULT_ROOM:
        raise NotFound("Channel not found")
    return room or default_room()


@changes.retried
def state(room_id: str) -> RoomState:
    """Two round trips: the room beside its audience, then the two tracks."""
    room, audience = parallel.both(lambda: get(room_id), lambda: presence.of(room_id))
    return state_of(room, audience.listeners)


def state_of(room: Room, listener_count: int) -> RoomState:
    now = clock.now_ms()
    cursor, slots = timeline.playback(room, Queue(room), now)
    playing = [Entry(slot.track_id, slot.duration_ms) for slot in slots[:2]]
    track, next_track, *_ = [*_tracks(playing), None, None]
    return RoomState(room, now, cursor, slots, track, next_track, listener_count)


@changes.retried
def queue_page(room_id: str, offset: int, limit: int) -> tuple[Room, list[Track]]:
    room = get(room_id)
    return room, _tracks(Queue(room).at(range(offset, min(offset + limit, room.length))))


def _tracks(entries: list[Entry]) -> list[Track]:
    found = library.find_tracks(entry.track_id for entry in entries)
    return [
        found.get(track_id)
        or Track(*Track.key_of(track_id), filename="Removed track", duration_ms=ms, available=False)
        for track_id, ms in entries
    ]
