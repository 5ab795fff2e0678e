"""When programs air. Moments are Unix milliseconds; days and hours are the station's own."""

from chalicelib.station.schedule.reading import Airing, airings, now_and_next, on_air, upcoming
from chalicelib.station.schedule.timetable import Slot

__all__ = ["Airing", "Slot", "airings", "now_and_next", "on_air", "upcoming"]
