"""What the station sends to channel sockets unasked."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from chalicelib import logs, parallel
from chalicelib.api.blastoise import shapes
from chalicelib.cloud import clock
from chalicelib.cloud.changes import Change
from chalicelib.errors import NotFound, Unavailable
from chalicelib.station import live, rooms, work
from chalicelib.station.rooms import presence

# No longer queue could fit in a message, so it is not even read.
_LONGEST_QUEUE_SENT = 170
# Track changes are scheduled a little past the next tick, a few at a time.
_HORIZON_MS = 80_000
_CHANGES_AT_ONCE = 10


def after_change(room: rooms.Room, *, with_queue: bool = False) -> None:
    """Tell the room at once. The change is stored, so a failure here must not fail the request."""
    try:
        if listeners := live.followers(presence.topic(room.id)):
            _push(rooms.state_of(room, len(listeners)), listeners, with_queue)
    except Unavailable as error:
        logs.warning("push_failed", room=room.id, reason=error.message)


def announce(room_id: str) -> None:
    """The state with its queue: once a minute, and when the library changes a queue."""
    listeners = live.followers(presence.topic(room_id))
    with suppress(NotFound):
        state = rooms.state(room_id)
        if listeners:
            _push(state, listeners, with_queue=True)
        if state.listener_count == len(listeners):
            return
    request_channel_list()


def announce_occupied_rooms() -> None:
    parallel.each(
        lambda room_id: work.enqueue("rooms.announce", key=room_id, room_id=room_id),
        presence.everywhere(),
    )


def announce_track_change(room_id: str, at_ms: int, is_last: bool) -> None:
    with suppress(NotFound):
        state = rooms.state(room_id)
        room, cursor = state.room, state.cursor
        began = not cursor.paused and state.at_ms - cursor.offset_ms == at_ms
        ran_out = cursor.paused and room.paused_at_ms is None
        # Otherwise a seek or a jump has overtaken this job, and scheduled its own.
        if began or ran_out:
            delivered = live.publish(presence.topic(room_id), shapes.channel_state(state))
            if is_last and delivered:
                schedule_track_changes(state)


def schedule_track_changes(state: rooms.RoomState) -> None:
    room_id = state.room.id
    ahead = [at for at in state.changes_ahead() if at < state.at_ms + _HORIZON_MS]
    with Change() as change:
        for number, at_ms in enumerate(ahead[:_CHANGES_AT_ONCE], 1):
            work.add(
                change,
                "rooms.track_change",
                key=f"{room_id}#{at_ms}",
                # Just past the change, whichever way the time was rounded.
                delay=(at_ms + 2) / 1000 - clock.now(),
                room_id=room_id,
                at_ms=at_ms,
                is_last=number == min(_CHANGES_AT_ONCE, len(ahead)) and len(ahead) > 2,
            )


def state_with_queue(state: rooms.RoomState) -> dict[str, Any]:
    """Without `queue` when it does not fit: `queueVersion` and the paged route stand in."""
    message = shapes.channel_state(state)
    if state.room.length > _LONGEST_QUEUE_SENT:
        return message
    room, tracks = rooms.queue_page(state.room.id, 0, _LONGEST_QUEUE_SENT)
    whole = {**message, "queue": [shapes.lean_track(track) for track in tracks]}
    if room.queue_version != state.room.queue_version:
        return state_with_queue(rooms.state(room.id))
    return whole if live.fits(whole) else message


def request_channel_list() -> None:
    """The wait grows with the crowd, so that n arrivals cause about 2n messages and not n²."""
    listeners = sum(audience.listeners for audience in presence.everywhere().values())
    work.enqueue("rooms.channel_list", key="all", delay=min(max(listeners / 100, 0.2), 30))


def send_channel_list() -> None:
    listeners, listed = parallel.both(lambda: live.followers(live.LISTENERS), rooms.all_rooms)
    audiences = presence.recount(listeners)
    channels = [shapes.channel(room, audiences) for room in listed]
    message: dict[str, Any] = {"type": "channel_list", "channels": channels}
    while not live.fits(message):
        channels = channels[: len(channels) * 3 // 4]
        message |= {"channels": channels, "truncated": True}
    live.send_all(listeners, message)


def _push(state: rooms.RoomState, listeners: Sequence[live.Follower], with_queue: bool) -> None:
    message = state_with_queue(state) if with_queue else shapes.channel_state(state)
    parallel.both(lambda: live.send_all(listeners, message), lambda: schedule_track_changes(state))
