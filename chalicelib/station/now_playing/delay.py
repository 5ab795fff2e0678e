"""How far the stream lags the studio."""

from chalicelib.cloud.attributes import Integer
from chalicelib.cloud.changes import Change
from chalicelib.cloud.records import Record
from chalicelib.cloud.tables import Table
from chalicelib.errors import Invalid
from chalicelib.station import work

MAX_DELAY_SECONDS = 600


class Delay(Record):
    TABLE = Table.SYSTEM
    seconds = Integer(default=0)


def delay_seconds() -> int:
    stored = Delay.find("stream-delay")
    return stored.seconds if stored else 0


def set_delay(seconds: int) -> None:
    if not 0 <= seconds <= MAX_DELAY_SECONDS:
        raise Invalid(f"The delay must be from 0 to {MAX_DELAY_SECONDS} seconds.")
    with Change() as change:
        change.overwrite(Delay("stream-delay", seconds=seconds))
        work.add(change, "now_playing.refresh", key="all")
