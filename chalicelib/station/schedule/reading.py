"""What airs when. Each question takes two round trips, or one if nothing airs."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from chalicelib.station import programs
from chalicelib.station.local_time import DAY_MS
from chalicelib.station.programs import Program
from chalicelib.station.schedule import expanding, timetable
from chalicelib.station.schedule.expanding import Span
from chalicelib.station.schedule.timetable import Slot

# The first nearly always holds enough, and is far less work than the second.
_LOOKS_AHEAD_MS = (DAY_MS, 15 * DAY_MS)


class Airing(NamedTuple):
    """One program on air from `start` until before `end`."""

    start: int
    end: int
    slot: Slot
    # The day of the slot that this is. Only what a one-off left of a show can start on another.
    day: date
    program: Program


def airings(start_ms: int, end_ms: int) -> list[Airing]:
    """Those on air at any time from `start_ms` until before `end_ms`, whole and in order."""
    return with_programs(expanding.spans(timetable.load().slots, start_ms, end_ms))


def on_air(at_ms: int) -> Airing | None:
    return next(iter(airings(at_ms, at_ms + 1)), None)


def upcoming(at_ms: int, limit: int) -> list[Airing]:
    """The next to start after `at_ms`, within 15 days."""
    return now_and_next(at_ms, limit)[1]


def now_and_next(at_ms: int, limit: int) -> tuple[Airing | None, list[Airing]]:
    """`on_air` and `upcoming` for the price of one."""
    slots = timetable.load().slots
    for ahead in _LOOKS_AHEAD_MS:
        spans = expanding.spans(slots, at_ms, at_ms + ahead)
        if len(spans) > limit:
            break
    found = with_programs(spans[: limit + 1])
    current = found.pop(0) if found and found[0].start <= at_ms else None
    return current, found[:limit]


def with_programs(spans: Sequence[Span]) -> list[Airing]:
    known = programs.find_programs(span.slot.program_id for span in spans)
    return [
        Airing(*span, known[span.slot.program_id])
        for span in spans
        if span.slot.program_id in known
    ]
