"""Writing to the air log, as part of a caller's `Change`. Call these inside `@retried`."""

from collections.abc import Callable, Mapping

from msgspec.structs import replace

from chalicelib.cloud import clock
from chalicelib.cloud.changes import Change
from chalicelib.errors import Invalid, NotFound
from chalicelib.station import consoles, local_time, serials, work
from chalicelib.station.airlog import reading
from chalicelib.station.airlog.entries import Entry
from chalicelib.station.airlog.rows import LOG, Moved, Receipt, Row, find_rows

# Clocks differ a little, between our own functions too.
CLOCK_SLACK_MS = 60_000


def record(change: Change, entry: Entry, key: str | None = None) -> Entry | None:
    """Add an entry, and return it with its id.

    A `key` is good once for each source. Using it again writes nothing, and returns the entry
    that it made, or None if that has been deleted.
    """
    return _add(change, entry) if key is None else record_all(change, {key: entry})[key]


def record_all(change: Change, entries: Mapping[str, Entry]) -> dict[str, Entry | None]:
    """`record` by key, with reads in batches. Give it 20 at most, to fit in one `Change`."""
    stored: dict[str, Entry | None] = {}
    for source in {entry.source for entry in entries.values()}:
        keys = [key for key, entry in entries.items() if entry.source == source]
        stored |= reading.find_by_keys(source, keys)
    for key, entry in entries.items():
        if key not in stored:
            stored[key] = added = _add(change, replace(entry, key=key))
            change.save(Receipt(*Receipt.key_of(entry.source, key), entry_id=added.id))
    return stored


def correct(change: Change, entry_id: int, revise: Callable[[Entry], Entry]) -> Entry:
    """Store what `revise` makes of the entry as it stands. Even its time may change."""
    row = _row(entry_id)
    revised = revise(row.entry)
    if revised == row.entry:
        return revised
    revised = replace(revised, id=entry_id, key=row.entry.key, modified=clock.now_ms())
    if revised.at == row.entry.at:
        row.entry = revised
        change.save(row)
    else:
        change.delete(row)
        change.overwrite(Moved(*Moved.key_of(entry_id), at=revised.at))
        _file(change, revised)
    _announce(change, "airlog.corrected", revised)
    return revised


def delete(change: Change, entry_id: int) -> Entry:
    row = _row(entry_id)
    change.delete(row)
    _announce(change, "airlog.deleted", row.entry)
    return row.entry


def _add(change: Change, entry: Entry) -> Entry:
    entry = replace(entry, id=serials.new(entry.at), modified=clock.now_ms())
    _file(change, entry)
    _announce(change, "airlog.added", entry)
    return entry


def _row(entry_id: int) -> Row:
    if row := find_rows({entry_id}).get(entry_id):
        return row
    raise NotFound("That is no longer in the log.")


def _file(change: Change, entry: Entry) -> None:
    if not 0 < entry.at <= clock.now_ms() + CLOCK_SLACK_MS:
        raise Invalid("The air log holds only what has aired, since 1970.")
    LOG.add(change, Row(*Row.key_of(entry.id, entry.at), entry=entry), entry.at)


def _announce(change: Change, event: str, entry: Entry) -> None:
    about = {"at": entry.at, "source": entry.source, "origin": entry.origin}
    work.emit(change, event, entry_id=entry.id, **about)
    # An import of old history is nothing to a console.
    if entry.at > clock.now_ms() - local_time.DAY_MS:
        consoles.tell(change, "airlog")
