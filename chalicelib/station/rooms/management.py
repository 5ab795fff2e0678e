"""Making, listing, renaming and deleting rooms."""

from collections.abc import Sequence

from chalicelib.cloud import changes, clock, ids
from chalicelib.cloud.changes import Change
from chalicelib.errors import Forbidden, Invalid, TooLarge
from chalicelib.station import accounts, text, work
from chalicelib.station.accounts import Account, Right
from chalicelib.station.rooms import editing
from chalicelib.station.rooms.controls import Draft, alter
from chalicelib.station.rooms.models import ROOMS, Room
from chalicelib.station.rooms.state import default_room, get

MAX_ROOMS = 500
MAX_ROOMS_PER_MEMBER = 25
_NAME_LENGTH = 64
_DESCRIPTION_LENGTH = 500


def all_rooms() -> list[Room]:
    """The default room, then the others, oldest first."""
    rooms = sorted(Room.under(ROOMS), key=lambda room: (not room.is_default, room.created_at))
    return rooms if rooms and rooms[0].is_default else [default_room(), *rooms]


def create(creator: Account, name: str, description: str, track_ids: Sequence[str]) -> Room:
    room = Room(
        ROOMS,
        ids.short(),
        name=text.line(name, "Name", _NAME_LENGTH, required=True),
        description=text.line(description, "Description", _DESCRIPTION_LENGTH),
        created_by=creator.id,
        created_at=clock.now_ms(),
    )
    existing = all_rooms()
    own = sum(other.created_by == creator.id for other in existing)
    if len(existing) >= MAX_ROOMS:
        raise TooLarge(f"The station has its limit of {MAX_ROOMS} rooms. Delete one first.")
    if own >= MAX_ROOMS_PER_MEMBER and not creator.is_admin:
        raise TooLarge(f"You have your limit of {MAX_ROOMS_PER_MEMBER} rooms. Delete one first.")
    entries = editing.entries_for(track_ids)
    draft = Draft(room)
    draft.queue.replace(entries)
    work.emit(draft.change, "rooms.changed")
    return draft.store()


def rename(actor: Account, room_id: str, name: str, description: str | None = None) -> Room:
    def edit(draft: Draft) -> None:
        room = draft.room
        if room.created_by != actor.id:
            accounts.require(actor, Right.CONTROL, room_id)
        room.name = text.line(name, "Name", _NAME_LENGTH, required=True)
        if description is not None:
            room.description = text.line(description, "Description", _DESCRIPTION_LENGTH)
        work.emit(draft.change, "rooms.changed")

    return alter(room_id, edit)


@changes.retried
def delete(actor: Account, room_id: str) -> None:
    room = get(room_id)
    if room.is_default:
        raise Invalid("The default channel cannot be deleted")
    if room.created_by != actor.id and not actor.is_admin:
        raise Forbidden("Only its creator or an admin may delete a channel")
    with Change() as change:
        change.delete(room)
        work.emit(change, "room.deleted", room_id=room_id)
