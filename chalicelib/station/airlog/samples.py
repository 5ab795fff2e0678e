"""The demo's last hour on the air."""

from typing import Any

from msgspec.structs import replace

from chalicelib.cloud import changes, clock
from chalicelib.cloud.changes import Change
from chalicelib.station import library
from chalicelib.station.airlog import reading, studio, writing
from chalicelib.station.airlog.entries import Entry, Recording, Source

_MINUTE_MS = 60_000
_TYPED = Recording("Demo Quartet", "Played From Vinyl", "Not in the Library (Demo)", "Demo Records")
# More than `fill` ever makes.
_KEYS = [f"sample-{number}" for number in range(10)]


@changes.retried
def fill() -> None:
    tracks = [track for track in library.all_tracks() if track.added_by == "demo"]
    albums = library.find_albums(track.album_id or 0 for track in tracks)
    # One track of each of two albums, which leaves a third to play with no warning.
    picks = list({track.album_id: track for track in tracks}.values())[:2]
    played: list[dict[str, Any]] = []
    for track in picks:
        album = albums.get(track.album_id or 0)
        recording, link = studio.from_library(track, album)
        tags = album.current_tags if album else ()
        played.append({"recording": recording, "link": link, "categories": tags})
    played += [{}, {"recording": _TYPED, "categories": ("local_current",), "notes": "A sample"}]
    first = clock.now_ms() - 4 * _MINUTE_MS * len(played)
    blank = Entry(first, Source.DEMO, dj_name="Demo DJ")
    with Change() as change:
        writing.record_all(
            change,
            {
                _KEYS[number]: replace(blank, at=first + 4 * _MINUTE_MS * number, **fields)
                for number, fields in enumerate(played)
            },
        )


@changes.retried
def remove() -> None:
    with Change() as change:
        for entry in filter(None, reading.find_by_keys(Source.DEMO, _KEYS).values()):
            writing.delete(change, entry.id)
