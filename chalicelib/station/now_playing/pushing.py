"""From a change in the air log to the outlets.

Webhooks and bots are told of each play. Sockets and Icecast show only how things stand, so one
keyed job tells them, and an older state can never overtake a newer.
"""

import hashlib

import msgspec
from pynamodb.attributes import UnicodeAttribute

from chalicelib import parallel
from chalicelib.cloud import changes, clock
from chalicelib.cloud.attributes import OptionalInteger
from chalicelib.cloud.changes import Change
from chalicelib.cloud.records import Record
from chalicelib.cloud.tables import Table
from chalicelib.station import airlog, live, work
from chalicelib.station.airlog import Source
from chalicelib.station.local_time import DAY_MS
from chalicelib.station.now_playing import outlets, plays, snapshot
from chalicelib.station.now_playing.delay import delay_seconds


class Told(Record):
    """What sockets were last sent."""

    TABLE = Table.LIVE
    digest = UnicodeAttribute(default="")
    changes_at = OptionalInteger()


@changes.retried
def entry_added(entry_id: int, at: int, source: str, **_: object) -> None:
    if not _is_news(at, source):
        return
    delay_ms, entry = parallel.both(lambda: delay_seconds() * 1000, lambda: airlog.find(entry_id))
    if entry is None:
        return
    with Change() as change:
        work.finish_with(change)
        if (wait_ms := entry.at + delay_ms - clock.now_ms()) > 0:
            about = {"entry_id": entry_id, "at": at, "source": source}
            work.add(change, "now_playing.added", key=None, delay=wait_ms / 1000 + 0.01, **about)
            return
        _refresh_with(change)
        for play in plays.describe([entry], delay_ms) if source != Source.DEMO else ():
            outlets.call_webhooks(change, "play.started", play)
            if clock.now_ms() < plays.over_at(entry) + delay_ms:
                work.emit(change, "play.heard", artist=play.artist, title=play.title, source=source)


@changes.retried
def entry_changed(entry_id: int, at: int, source: str, **_: object) -> None:
    """After a correction or a deletion."""
    if not _is_news(at, source):
        return
    delay_ms, entry = parallel.both(lambda: delay_seconds() * 1000, lambda: airlog.find(entry_id))
    with Change() as change:
        work.finish_with(change)
        _refresh_with(change)
        # What is put right within the delay was never announced wrong.
        if source == Source.DEMO or at + delay_ms > clock.now_ms():
            return
        if entry is None:
            outlets.call_webhooks(change, "play.deleted", {"id": str(entry_id)})
        for play in plays.describe([entry] if entry else [], delay_ms):
            outlets.call_webhooks(change, "play.corrected", play)


def request_refresh(**_: object) -> None:
    work.enqueue("now_playing.refresh", key="all")


def refresh() -> None:
    """Tell sockets and Icecast how things stand, unless they know."""
    now = snapshot.take()
    told, icecast = parallel.both(lambda: Told.find("now-playing"), outlets.icecast)
    timeless = msgspec.json.encode(msgspec.structs.replace(now, server_time=0))
    digest = hashlib.sha256(timeless).hexdigest()
    if told and told.digest == digest:
        return
    live.publish(snapshot.TOPIC, now.message())
    with Change() as change:
        change.overwrite(Told("now-playing", digest=digest, changes_at=now.changes_at))
        if icecast:
            work.add(change, "now_playing.icecast", key="all")


def look() -> None:
    """Each minute: a play runs out, or a show begins or ends, with nobody logging anything."""
    told = Told.find("now-playing")
    if told and told.changes_at is not None and told.changes_at <= clock.now_ms():
        request_refresh()


def keep_watch(now: snapshot.Snapshot) -> None:
    """`Told` does not outlive a restart or a restore, and `look` needs it."""
    if now.changes_at is not None and Told.find("now-playing") is None:
        request_refresh()


def _refresh_with(change: Change) -> None:
    work.add(change, "now_playing.refresh", key="all")


def _is_news(at: int, source: str) -> bool:
    return source != Source.IMPORT and at > clock.now_ms() - DAY_MS
