"""What plays when: a pure function of a room's anchor, its queue and the time."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, repeat

from chalicelib.station.rooms.models import Mode, Room, Slot
from chalicelib.station.rooms.queue import Queue, find_span

# How many slots a room keeps beside its anchor: about an hour and a half of songs.
WINDOW = 24


@dataclass
class Cursor:
    """Where playback stands at one instant."""

    position: int = 0
    offset_ms: int = 0
    seed: int = 0
    paused: bool = False


def playback(room: Room, queue: Queue, now_ms: int) -> tuple[Cursor, list[Slot]]:
    """The cursor, and the slots from the current one on: two or more, unless the queue ends."""
    paused = room.paused_at_ms is not None
    if not room.slots:
        return Cursor(paused=paused), []
    first = room.slots[0]
    if room.paused_at_ms is not None:
        return Cursor(first.position, room.paused_at_ms, first.seed, paused=True), room.slots
    elapsed = max(now_ms - room.started_ms, 0)
    ahead, offset = find_span((slot.duration_ms for slot in room.slots), elapsed)
    remaining = room.slots[ahead:]
    if len(remaining) >= 2 or (remaining and len(room.slots) < WINDOW):
        return Cursor(remaining[0].position, offset, remaining[0].seed), remaining
    cursor = _run_on(queue, room.mode, first, elapsed)
    return cursor, upcoming(queue, room.mode, cursor)


def anchor(room: Room, queue: Queue, cursor: Cursor, now_ms: int) -> None:
    """Record in the room that playback stands at `cursor` now."""
    room.slots = upcoming(queue, room.mode, cursor)
    room.started_ms = now_ms - cursor.offset_ms
    room.paused_at_ms = cursor.offset_ms if cursor.paused else None


def window_ends_ms(room: Room) -> int | None:
    """When the slots kept in the room stop being enough, if they ever do."""
    if room.paused_at_ms is not None or len(room.slots) < WINDOW:
        return None
    return room.started_ms + sum(slot.duration_ms for slot in room.slots[:-1])


def upcoming(queue: Queue, mode: Mode, cursor: Cursor) -> list[Slot]:
    if not (length := len(queue)):
        return []
    order = list(islice(_order(length, mode, cursor.position, cursor.seed), WINDOW))
    entries = queue.at(position for position, _ in order)
    return [Slot(at, *entry, seed) for (at, seed), entry in zip(order, entries, strict=True)]


def shuffled(length: int, seed: int) -> list[int]:
    """One pass over the queue. It never opens with the track that closed the pass before."""
    if length <= 2:
        return list(range(length))
    order = sorted(range(length), key=lambda position: _mix(seed, position))
    if order[0] == max(reversed(range(length)), key=lambda position: _mix(seed - 1, position)):
        order[0], order[1] = order[1], order[0]
    return order


def _mix(seed: int, position: int) -> int:
    # Not `random`, whose shuffle may change between Python versions. The product undoes the
    # CRC's linearity, which would show as patterns.
    return zlib.crc32(b"%d:%d" % (seed, position)) * 0x9E3779B1 % 2**32


def _order(length: int, mode: Mode, position: int, seed: int) -> Iterator[tuple[int, int]]:
    match mode:
        case Mode.ONCE:
            yield from ((at, seed) for at in range(position, length))
        case Mode.REPEAT_ONE:
            yield from repeat((position, seed))
        case Mode.REPEAT_ALL:
            yield from ((at % length, seed) for at in count(position))
        case Mode.SHUFFLE:
            order = shuffled(length, seed)
            yield from ((at, seed) for at in order[order.index(position) :])
            for later in count(seed + 1):
                yield from ((at, later) for at in shuffled(length, later))


def _run_on(queue: Queue, mode: Mode, first: Slot, elapsed_ms: int) -> Cursor:
    """Where playback stands `elapsed_ms` after `first` began, however long that is."""
    if mode is Mode.REPEAT_ONE:
        return Cursor(first.position, elapsed_ms % first.duration_ms, first.seed)
    if mode is Mode.SHUFFLE:
        durations = [entry.duration_ms for entry in queue.entries()]
        order = shuffled(len(durations), first.seed)
        before = sum(durations[at] for at in order[: order.index(first.position)])
        passes, time_ms = divmod(before + elapsed_ms, sum(durations))
        order = shuffled(len(durations), first.seed + passes)
        step, offset = find_span((durations[at] for at in order), time_ms)
        return Cursor(order[step], offset, first.seed + passes)
    time_ms = queue.time_before(first.position) + elapsed_ms
    if mode is Mode.ONCE and time_ms >= queue.duration_ms:
        last = len(queue) - 1
        return Cursor(last, queue.at([last])[0].duration_ms, first.seed, paused=True)
    return Cursor(*queue.position_at(time_ms % queue.duration_ms), first.seed)
