"""The channel socket: arriving, leaving, switching and playback controls."""

from collections.abc import Callable
from typing import Any

import msgspec

from chalicelib import parallel
from chalicelib.api.blastoise import pushes
from chalicelib.api.blastoise.channels import Jump, Seek
from chalicelib.api.http.request import convert
from chalicelib.api.sockets import Handshake, Protocol
from chalicelib.cloud import changes, clock
from chalicelib.cloud.changes import Change
from chalicelib.errors import Invalid, NotFound, Unavailable
from chalicelib.station import accounts, live, rooms, work
from chalicelib.station.accounts import Right
from chalicelib.station.rooms import presence

# Seconds between tries at greeting a socket whose handshake has not finished.
_GREETING_WAITS = (0.02, 0.05, 0.2, 0.5)

_CONTROLS: dict[str, Callable[[str, dict[str, Any]], rooms.Room]] = {
    "pause": lambda room, _: rooms.pause(room),
    "unpause": lambda room, _: rooms.unpause(room),
    "seek": lambda room, message: rooms.seek(room, convert(message, Seek).timestamp),
    "jump": lambda room, message: rooms.jump(room, convert(message, Jump).index),
    "next": lambda room, _: rooms.skip(room, forward=True),
    "previous": lambda room, _: rooms.skip(room, forward=False),
}


class Action(msgspec.Struct, rename="camel"):
    action: str
    channel_id: str = ""


class ChannelSocket(Protocol):
    def connect(self, connection: live.Connection, handshake: Handshake) -> None:
        account = handshake.account()
        accounts.require(account, Right.LISTEN)
        room = rooms.get(handshake.query["room"])
        account = account or accounts.new_guest()[0]
        connection.name = account.username
        connection.account_id, connection.account_epoch = account.id, account.epoch
        with Change() as change:
            presence.enter(change, connection, room.id)
            work.add(change, "rooms.greet", connection_id=connection.id)
            change.afterwards(lambda: _note_movement(room.id, +1))

    def receive(self, connection: live.Connection, message: dict[str, Any]) -> None:
        asked, room_id = convert(message, Action), connection.details["room"]
        if asked.action == "switch":
            _switch(connection.id, rooms.get(asked.channel_id).id)
        elif asked.action == "sync":
            live.send(connection, pushes.state_with_queue(rooms.state(room_id)))
        elif asked.action not in _CONTROLS:
            raise Invalid("Unknown action")
        elif _may_control(connection, room_id):
            pushes.after_change(_CONTROLS[asked.action](room_id, message))


PROTOCOL = ChannelSocket()


def greet(connection_id: str) -> None:
    """Send a new socket the full state."""
    connection = live.find(connection_id)
    if connection is None:
        return
    room_id = connection.details["room"]
    try:
        # This may run before the connection has been counted.
        presence.note_movement(room_id, 0)
        state = rooms.state(room_id)
    except NotFound:
        _switch(connection_id, rooms.DEFAULT_ROOM)
        return
    message = pushes.state_with_queue(state)
    for wait in _GREETING_WAITS:
        if live.send(connection, message):
            _after_arrival(state)
            return
        clock.sleep(wait)
    if live.find(connection_id):
        raise Unavailable("The socket has not finished opening.")


def note_departure(details: dict[str, Any]) -> None:
    _note_movement(details["room"], -1)


def move_listeners_out(room_id: str) -> None:
    stranded = live.followers(presence.topic(room_id))
    parallel.each(lambda listener: _switch(listener.id, rooms.DEFAULT_ROOM), stranded)
    pushes.request_channel_list()


@changes.retried
def _switch(connection_id: str, room_id: str) -> None:
    connection = live.find(connection_id)
    if connection is None:
        return
    left = connection.details["room"]
    with Change() as change:
        presence.enter(change, connection, room_id)
    presence.note_movement(left, -1)
    _note_movement(room_id, +1)
    state = rooms.state(room_id)
    live.send(connection, {"type": "switched", "channelId": room_id})
    live.send(connection, pushes.state_with_queue(state))
    _after_arrival(state)


def _note_movement(room_id: str, step: int) -> None:
    presence.note_movement(room_id, step)
    pushes.request_channel_list()


def _after_arrival(state: rooms.RoomState) -> None:
    # In a crowd, whoever came earlier has already seen to it.
    if state.listener_count <= presence.MAX_NAMES:
        pushes.schedule_track_changes(state)


def _may_control(connection: live.Connection, room_id: str) -> bool:
    """By the account as it is now. Blastoise ignores a refused control without a word."""
    account = accounts.find(connection.account_id or 0)
    return (
        account is not None
        and account.accepts(connection.account_epoch)
        and accounts.allows(account, Right.CONTROL, room_id)
    )
