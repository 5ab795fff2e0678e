"""Where weeks begin and end: at one wall-clock time, so a week may have 167 or 169 hours."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from chalicelib import settings


def zone() -> ZoneInfo:
    return ZoneInfo(settings.current().weekly_timezone)


def boundary_after(moment: float) -> int:
    return min(boundary for boundary in _boundaries_around(moment) if boundary > moment)


def week_start(moment: float) -> int:
    """The boundary at or before `moment`."""
    return max(boundary for boundary in _boundaries_around(moment) if boundary <= moment)


def start_of_day(day: date) -> int:
    return int(datetime.combine(day, time(), zone()).timestamp())


def _boundaries_around(moment: float) -> list[int]:
    weekday, clock_time = settings.current().weekly_boundary.split()
    hour, minute = map(int, clock_time.split(":"))
    today = datetime.fromtimestamp(moment, zone()).date()
    day = today - timedelta((today.weekday() - settings.WEEKDAYS.index(weekday)) % 7)
    days = (day + timedelta(weeks=weeks) for weeks in (-1, 0, 1))
    return [int(datetime.combine(one, time(hour, minute), zone()).timestamp()) for one in days]
