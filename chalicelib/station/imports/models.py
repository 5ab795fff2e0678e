"""How the import queue is stored."""

from enum import StrEnum

from pynamodb.attributes import UnicodeAttribute

from chalicelib.cloud import clock
from chalicelib.cloud.attributes import Integer, Json, OptionalInteger, OptionalText
from chalicelib.cloud.records import Key, Record
from chalicelib.cloud.tables import Table

UNTITLED = "Untitled"
KEPT_SECONDS = 7 * 86400
_FETCHES = "fetches"
# Longer than all of a download's attempts together.
_ABANDONED_MS = 3600_000


class Speed(StrEnum):
    FAST = "fast"
    SLOW = "slow"


class Status(StrEnum):
    QUEUED = "queued"
    DOWNLOADING = "downloading"
    COMPLETE = "complete"
    ERROR = "error"
    CANCELLED = "cancelled"


class Fetch(Record):
    TABLE = Table.LIBRARY
    url = UnicodeAttribute()
    title = UnicodeAttribute()
    account_id = Integer()
    speed = Json(Speed)
    status = Json(Status, default=Status.QUEUED)
    # Percent.
    progress = Integer(default=0)
    created_ms = Integer()
    # When it would start if nothing else were waiting. Going by this, people's lists take turns.
    turn_ms = Integer()
    # When it was handed to a worker, or taken up by one; and when it ended.
    released_ms = OptionalInteger()
    completed_ms = OptionalInteger()
    playlist_id = OptionalText()
    playlist_name = OptionalText()
    position = OptionalInteger()
    track_id = OptionalText()
    filename = OptionalText()
    error = OptionalText()

    @staticmethod
    def key_of(account_id: int, fetch_id: str) -> Key:
        return _FETCHES, f"{account_id}#{fetch_id}"

    @property
    def id(self) -> str:
        return self.sk.partition("#")[2]

    @property
    def is_open(self) -> bool:
        return self.status in {Status.QUEUED, Status.DOWNLOADING}

    @property
    def awaits_turn(self) -> bool:
        return self.status is Status.QUEUED and self.released_ms is None

    def end(self, status: Status, error: str | None = None) -> None:
        self.status, self.error, self.completed_ms = status, error, clock.now_ms()
        self.expires = int(clock.now()) + KEPT_SECONDS


def find(account_id: int, fetch_id: str) -> Fetch | None:
    fetch = Fetch.find(*Fetch.key_of(account_id, fetch_id))
    return None if fetch is None else _as_it_stands(fetch)


def fetches(account_id: int | None = None) -> list[Fetch]:
    """One account's or everyone's, in the order of their turns."""
    found = Fetch.under(_FETCHES, "" if account_id is None else f"{account_id}#")
    return sorted(map(_as_it_stands, found), key=lambda fetch: (fetch.turn_ms, fetch.id))


def _as_it_stands(fetch: Fetch) -> Fetch:
    """A worker that is killed on every attempt never gets to say so."""
    given_up_ms = (fetch.released_ms or 0) + _ABANDONED_MS
    if fetch.status is Status.DOWNLOADING and clock.now_ms() > given_up_ms:
        fetch.end(Status.ERROR, "The station ran out of time or memory fetching this.")
        fetch.completed_ms = given_up_ms
    return fetch
