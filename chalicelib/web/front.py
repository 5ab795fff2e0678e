"""The front page and the widget."""

from typing import NamedTuple

import msgspec

from chalicelib import parallel
from chalicelib.api.http import Reply, Request
from chalicelib.errors import NotFound, Unavailable
from chalicelib.station import accounts, latest_episodes, now_playing, rooms
from chalicelib.station.accounts import Right
from chalicelib.web import programs, rendering

EPISODES = 6
ROOMS = 4
THEMES = ("auto", "light", "dark")


class OpenRooms(NamedTuple):
    busiest: list[rooms.RoomState]
    total: int


def page(request: Request) -> dict[str, object]:
    may_listen = accounts.allows(request.account, Right.LISTEN)
    now, episodes, open_rooms = parallel.run(
        [
            lambda: msgspec.to_builtins(now_playing.take()),
            lambda: latest_episodes.newest(EPISODES),
            lambda: _open_rooms() if may_listen else None,
        ]
    )
    return programs.with_helpers(now=now, episodes=episodes, rooms=open_rooms)


def widget(request: Request, theme: str) -> Reply:
    if theme not in THEMES:
        raise NotFound(f"The widget's themes are {', '.join(THEMES)}.")
    values = {"theme": theme, "now": msgspec.to_builtins(now_playing.take())}
    return rendering.frameable_page(request, "widget", values)


def _open_rooms() -> OpenRooms:
    listed, audiences = parallel.both(rooms.all_rooms, rooms.presence.everywhere)
    crowds = {room_id: audience.listeners for room_id, audience in audiences.items()}
    listed.sort(key=lambda room: (-crowds.get(room.id, 0), not room.length))
    states = parallel.each(lambda room: _state(room, crowds.get(room.id, 0)), listed[:ROOMS])
    return OpenRooms([state for state in states if state], len(listed))


def _state(room: rooms.Room, listeners: int) -> rooms.RoomState | None:
    try:
        return rooms.state_of(room, listeners)
    except Unavailable:
        # Its queue was edited between our two reads. That is no reason to lose the whole page.
        return None
