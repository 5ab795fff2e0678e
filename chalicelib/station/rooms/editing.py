"""Editing a queue without interrupting the track that is playing."""

from collections.abc import Iterable, Sequence

import msgspec

from chalicelib.errors import Duplicate, Invalid
from chalicelib.station import library
from chalicelib.station.rooms import queue
from chalicelib.station.rooms.controls import Draft, alter
from chalicelib.station.rooms.models import Entry, Room


class QueueEdit(msgspec.Struct, frozen=True, rename="camel"):
    """`set` wins over `move`, which wins over `remove` and then `add`."""

    set: list[str] | None = None
    move: list[int] | None = None
    # The gap to move into, counted before anything is taken out.
    to: int | None = None
    remove: list[int] | None = None
    add: list[str] | None = None
    insert_at: int | None = None
    # When given, the edit is refused if the queue has changed since its positions were read.
    queue_version: int | None = None


def edit_queue(room_id: str, edit: QueueEdit) -> Room:
    if edit.set is None and edit.move is not None and edit.to is None:
        raise Invalid("move needs to: the index to move to")
    incoming = entries_for(edit.set if edit.set is not None else edit.add or [])

    def apply(draft: Draft) -> None:
        if edit.queue_version not in {None, draft.room.queue_version}:
            raise Duplicate("Someone else has just changed the queue.", code="stale_queue")
        if edit.set is not None:
            _replace(draft, incoming)
        elif edit.move is not None and edit.to is not None:
            _move(draft, _existing(draft, edit.move), edit.to)
        else:
            remove(draft, _existing(draft, edit.remove or []))
            insert(draft, edit.insert_at, incoming)

    return alter(room_id, apply)


def refill(room_id: str) -> Room:
    """Make the queue the whole library."""
    entries = [Entry(track.id, max(track.duration_ms, 1)) for track in library.all_tracks()]
    return alter(room_id, lambda draft: _replace(draft, entries[-queue.MAX_LENGTH :]))


def entries_for(track_ids: Sequence[str]) -> list[Entry]:
    """Unknown and unavailable tracks are left out."""
    if len(track_ids) > queue.MAX_LENGTH:
        raise queue.too_long()
    durations = library.playable_durations(track_ids)
    return [Entry(track, max(durations[track], 1)) for track in track_ids if track in durations]


def insert(draft: Draft, position: int | None, entries: Sequence[Entry]) -> None:
    length = len(draft.queue)
    position = length if position is None else min(max(position, 0), length)
    draft.queue.insert(position, entries)
    if length and position <= draft.cursor.position:
        draft.cursor.position += len(entries)


def remove(draft: Draft, positions: Sequence[int]) -> None:
    cursor = draft.cursor
    draft.queue.remove(positions)
    stays_at = cursor.position - sum(position < cursor.position for position in positions)
    if cursor.position in positions:
        draft.start_at(stays_at if stays_at < len(draft.queue) else 0)
    else:
        cursor.position = stays_at


def _move(draft: Draft, positions: list[int], to: int) -> None:
    cursor, moved = draft.cursor, draft.queue.at(positions)
    gap = min(max(to, 0), len(draft.queue))
    gap -= sum(position < gap for position in positions)
    draft.queue.remove(positions)
    draft.queue.insert(gap, moved)
    if cursor.position in positions:
        cursor.position = gap + positions.index(cursor.position)
    elif positions:
        cursor.position -= sum(position < cursor.position for position in positions)
        cursor.position += len(moved) if gap <= cursor.position else 0


def _replace(draft: Draft, entries: list[Entry]) -> None:
    playing = draft.slots[0].track_id if draft.slots else None
    kept = [at for at, entry in enumerate(entries) if entry.track_id == playing]
    draft.queue.replace(entries)
    if kept:
        draft.cursor.position = min(kept, key=lambda at: abs(at - draft.cursor.position))
    else:
        draft.start_at(0)


def _existing(draft: Draft, positions: Iterable[int]) -> list[int]:
    length = len(draft.queue)
    return sorted({position for position in positions if 0 <= position < length})
