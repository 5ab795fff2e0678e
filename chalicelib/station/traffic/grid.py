"""The week as a grid of weekday, hour and minute, by the station's clock."""

import re
from typing import NamedTuple, Self

from chalicelib.settings import WEEKDAYS

# The minutes of an hour at which a spot can be placed.
SLOTS = (0, 12, 13, 24, 25, 30, 36, 37, 48, 49, 54, 55)


class Cell(NamedTuple):
    # Monday is 1.
    weekday: int
    hour: int
    slot: int

    @classmethod
    def named(cls, name: str) -> Self | None:
        found = re.fullmatch("([A-Za-z]+):([0-9]{1,2}):([0-9]{1,2})", name)
        if not found or found[1] not in WEEKDAYS:
            return None
        cell = cls(WEEKDAYS.index(found[1]) + 1, int(found[2]), int(found[3]))
        return cell if cell.hour < 24 and cell.slot in SLOTS else None

    @property
    def name(self) -> str:
        """Such as `Monday:9:0`."""
        return f"{WEEKDAYS[self.weekday - 1]}:{self.hour}:{self.slot}"
