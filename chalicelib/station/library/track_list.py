"""The list of every track, kept ready."""

from chalicelib.cloud import ids
from chalicelib.cloud.attributes import Json
from chalicelib.cloud.changes import Change
from chalicelib.cloud.records import Record
from chalicelib.cloud.tables import Table

_MARKS = "track-list#marks"


class Mark(Record):
    """Tracks that changed since the list was made."""

    TABLE = Table.SYSTEM
    track_ids = Json(list[str], default=list)


def note_changed(change: Change, track_ids: list[str]) -> None:
    if track_ids:
        change.overwrite(Mark(_MARKS, ids.by_time(), track_ids=track_ids))
