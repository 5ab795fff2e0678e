"""Jobs that keep rooms in step with the library, and tidy."""

from contextlib import suppress

from chalicelib import parallel
from chalicelib.cloud import changes, clock, ids, records
from chalicelib.errors import NotFound
from chalicelib.station import work
from chalicelib.station.rooms import editing, queue, timeline
from chalicelib.station.rooms.controls import Draft, alter
from chalicelib.station.rooms.management import all_rooms
from chalicelib.station.rooms.models import DEFAULT_ROOM, ROOMS, Chunk, Room, chunk_partition
from chalicelib.station.rooms.queue import Queue

_REFRESH_MARGIN_MS = 150_000
# Longer than any function that could still be about to use a chunk that it wrote.
_ORPHAN_SECONDS = 3600
# A burst of library changes is announced once.
_ANNOUNCE_DELAY_SECONDS = 0.3


def add_to_default_room(track_id: str) -> None:
    entries = editing.entries_for([track_id])

    def edit(draft: Draft) -> None:
        work.finish_with(draft.change)
        if len(draft.queue) < queue.MAX_LENGTH:
            editing.insert(draft, None, entries)
        _announce(draft)

    alter(DEFAULT_ROOM, edit)


@changes.retried
def drop_tracks(track_ids: list[str]) -> None:
    unwanted = set(track_ids)

    def positions(held: Queue) -> list[int]:
        return [at for at, entry in enumerate(held.entries()) if entry.track_id in unwanted]

    def edit(draft: Draft) -> None:
        editing.remove(draft, positions(draft.queue))
        _announce(draft)

    for room in all_rooms():
        if positions(Queue(room)):
            with suppress(NotFound):
                alter(room.id, edit)


def refresh_anchors() -> None:
    """Only for speed: a room whose slots ran out is still right, but takes one more read."""
    soon = clock.now_ms() + _REFRESH_MARGIN_MS

    def refresh(room: Room) -> None:
        if (timeline.window_ends_ms(room) or soon) < soon:
            with suppress(NotFound):
                alter(room.id, lambda _: None)

    parallel.each(refresh, all_rooms())


def sweep_chunks(room_id: str) -> None:
    """Delete chunks that no queue lists: those of a deleted room, or of an edit that lost."""
    room = Room.find(ROOMS, room_id)
    listed = {ref.id for ref in room.chunks} if room else set()
    cutoff = clock.now() - (_ORPHAN_SECONDS if room or room_id == DEFAULT_ROOM else -1)
    partition = chunk_partition(room_id)
    stored = (item["sk"]["S"] for item in records.query(Chunk.TABLE, partition))
    orphans = [sk for sk in stored if sk not in listed and ids.created_at(sk) < cutoff]
    changes.discard_all(Chunk.TABLE, [(partition, sk) for sk in orphans])


def sweep_all_chunks() -> None:
    parallel.each(lambda room: sweep_chunks(room.id), all_rooms(), width=4)


def _announce(draft: Draft) -> None:
    room_id = draft.room.id
    work.add(
        draft.change, "rooms.announce", key=room_id, delay=_ANNOUNCE_DELAY_SECONDS, room_id=room_id
    )
