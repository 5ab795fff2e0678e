"""When programs air. Moments are Unix milliseconds; days and hours are the station's own.

Event: `schedule.changed`, with no arguments.
"""

from chalicelib.station.schedule.bookings import stream_of
from chalicelib.station.schedule.editing import (
    HISTORY,
    Details,
    add_slot,
    change_once,
    change_onward,
    remove_onward,
    set_cancelled,
)
from chalicelib.station.schedule.policies import (
    MOST_KEEP_DAYS,
    is_broadcast,
    keep_audio,
    policy_of,
    switch_broadcast,
)
from chalicelib.station.schedule.reading import (
    Airing,
    airings,
    now_and_next,
    on_air,
    slots_of,
    upcoming,
    week_from,
)
from chalicelib.station.schedule.timetable import Slot, monday_of, parse_day, today

__all__ = [
    "HISTORY",
    "MOST_KEEP_DAYS",
    "Airing",
    "Details",
    "Slot",
    "add_slot",
    "airings",
    "change_once",
    "change_onward",
    "is_broadcast",
    "keep_audio",
    "monday_of",
    "now_and_next",
    "on_air",
    "parse_day",
    "policy_of",
    "remove_onward",
    "set_cancelled",
    "slots_of",
    "stream_of",
    "switch_broadcast",
    "today",
    "upcoming",
    "week_from",
]
