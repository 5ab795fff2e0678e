"""A room's queue as a list that reads, and rewrites, only the chunks that are touched."""

import struct
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate

from chalicelib.cloud import changes, ids
from chalicelib.cloud.changes import Change
from chalicelib.cloud.tables import Conflict
from chalicelib.errors import TooLarge
from chalicelib.station.rooms.models import Chunk, ChunkRef, Entry, Room, chunk_partition

MAX_LENGTH = 100_000
CHUNK_LENGTH = 256

_PACKED_ENTRY = struct.Struct("!32sI")
_MOST_CACHED = 1000
# Chunks never change, so a warm function may keep them.
_cache: dict[str, bytes] = {}

# A stored chunk, or entries that are yet to be stored.
_Piece = ChunkRef | list[Entry]


class Queue:
    def __init__(self, room: Room) -> None:
        self._room = room
        self._partition = chunk_partition(room.id)
        self._pieces: list[_Piece] = list(room.chunks)

    def __len__(self) -> int:
        return sum(map(_length, self._pieces))

    @property
    def duration_ms(self) -> int:
        return sum(map(_duration, self._pieces))

    def at(self, positions: Iterable[int]) -> list[Entry]:
        places = self._locate(positions)
        loaded = self._load({piece for piece, _ in places})
        return [loaded[piece][offset] for piece, offset in places]

    def entries(self) -> list[Entry]:
        loaded = self._load(range(len(self._pieces)))
        return [entry for piece in range(len(self._pieces)) for entry in loaded[piece]]

    def time_before(self, position: int) -> int:
        """How long the entries ahead of `position` take."""
        [(piece, offset)] = self._locate([position])
        return sum(map(_duration, [*self._pieces[:piece], self._load([piece])[piece][:offset]]))

    def position_at(self, time_ms: int) -> tuple[int, int]:
        """The position that plays `time_ms` from the start, and how far into it that is."""
        piece, time_ms = find_span(map(_duration, self._pieces), time_ms)
        offset, time_ms = find_span((e.duration_ms for e in self._load([piece])[piece]), time_ms)
        return sum(map(_length, self._pieces[:piece])) + offset, time_ms

    def replace(self, entries: Sequence[Entry]) -> None:
        self._pieces = []
        self.insert(0, entries)

    def insert(self, position: int, entries: Sequence[Entry]) -> None:
        length = len(self)
        if length + len(entries) > MAX_LENGTH:
            raise too_long()
        if not entries:
            return
        if length == 0:
            self._pieces = [list(entries)]
            return
        [(piece, offset)] = self._locate([min(position, length - 1)])
        offset += position >= length
        held = self._load([piece])[piece]
        self._pieces[piece] = [*held[:offset], *entries, *held[offset:]]

    def remove(self, positions: Collection[int]) -> None:
        places = set(self._locate(positions))
        for piece, held in self._load({piece for piece, _ in places}).items():
            self._pieces[piece] = [e for at, e in enumerate(held) if (piece, at) not in places]
        self._pieces = [piece for piece in self._pieces if _length(piece)]

    def store(self, change: Change) -> None:
        """Write new chunks now. They count once `change` commits with the room saved in it."""
        room = self._room
        self._absorb_small_neighbours()
        refs: list[ChunkRef] = []
        fresh: list[Chunk] = []
        for piece in self._pieces:
            if isinstance(piece, ChunkRef):
                refs.append(piece)
                continue
            for run in _split(piece):
                packed = b"".join(
                    _PACKED_ENTRY.pack(bytes.fromhex(track_id[7:]), ms) for track_id, ms in run
                )
                fresh.append(Chunk(self._partition, ids.by_time(), packed=packed))
                refs.append(ChunkRef(fresh[-1].sk, len(run), _duration(run)))
        if refs == room.chunks:
            return
        changes.overwrite_all(fresh)
        replaced = [(self._partition, ref.id) for ref in set(room.chunks) - set(refs)]
        change.afterwards(lambda: changes.discard_all(Chunk.TABLE, replaced))
        room.chunks = refs
        room.queue_version += 1

    def _absorb_small_neighbours(self) -> None:
        """Join each rewritten piece to a neighbour that fits, or removals would leave crumbs."""
        at = 0
        while at + 1 < len(self._pieces):
            pair = self._pieces[at : at + 2]
            if any(isinstance(p, list) for p in pair) and sum(map(_length, pair)) <= CHUNK_LENGTH:
                loaded = self._load([at, at + 1])
                self._pieces[at : at + 2] = [loaded[at] + loaded[at + 1]]
            else:
                at += 1

    def _locate(self, positions: Iterable[int]) -> list[tuple[int, int]]:
        starts = [0, *accumulate(map(_length, self._pieces))]
        return [(p := bisect_right(starts, at) - 1, at - starts[p]) for at in positions]

    def _load(self, numbers: Iterable[int]) -> dict[int, list[Entry]]:
        pieces = {number: self._pieces[number] for number in numbers}
        packed = {p.id: _cache.get(p.id, b"") for p in pieces.values() if isinstance(p, ChunkRef)}
        missing = [(self._partition, chunk_id) for chunk_id, data in packed.items() if not data]
        found = Chunk.find_many(missing)
        if len(found) < len(missing):
            # An edit replaced it after the room was read.
            raise Conflict
        if len(_cache) > _MOST_CACHED:
            _cache.clear()
        for chunk in found.values():
            packed[chunk.sk] = _cache[chunk.sk] = chunk.packed
        return {
            number: _unpack(packed[piece.id]) if isinstance(piece, ChunkRef) else piece
            for number, piece in pieces.items()
        }


def too_long() -> TooLarge:
    return TooLarge(f"A queue holds at most {MAX_LENGTH:,} tracks.")


def find_span(durations: Iterable[int], time_ms: int) -> tuple[int, int]:
    """Which of these back-to-back spans holds `time_ms`, and how far into it that is."""
    ends = [0, *accumulate(durations)]
    span = bisect_right(ends, time_ms) - 1
    return span, time_ms - ends[span]


def _length(piece: _Piece) -> int:
    return piece.length if isinstance(piece, ChunkRef) else len(piece)


def _duration(piece: _Piece) -> int:
    return piece.duration_ms if isinstance(piece, ChunkRef) else sum(ms for _, ms in piece)


def _split(entries: list[Entry]) -> list[list[Entry]]:
    return [entries[at : at + CHUNK_LENGTH] for at in range(0, len(entries), CHUNK_LENGTH)]


def _unpack(packed: bytes) -> list[Entry]:
    return [Entry(f"sha256:{raw.hex()}", ms) for raw, ms in _PACKED_ENTRY.iter_unpack(packed)]
