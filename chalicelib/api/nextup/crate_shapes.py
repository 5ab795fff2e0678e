"""Crates and their items, as NextUp words them."""

import base64
from typing import Any

import msgspec

from chalicelib.api.nextup import keys, library_shapes
from chalicelib.api.nextup.library_shapes import Shape, without_id
from chalicelib.station import crates
from chalicelib.station.crates import Contents, Crate, Custom, Item

_GONE = Custom(notes="This is no longer in the library.")


def crate(record: Crate) -> Shape:
    return {
        "id": str(record.id),
        "__key": keys.key("Crate", record.id),
        "name": record.name or None,
        "user": keys.user(record.owner_id),
        "is_default": record.is_default,
        # Stored in the order shown.
        "items": [_key(item) for item in record.items],
        "order": list(range(1, len(record.items) + 1)),
        "totalItems": len(record.items),
    }


def items(record: Crate, page: slice = slice(None)) -> list[Shape]:
    found = crates.contents(record, record.items[page])
    return [
        {"encodedKey": base64.b64encode(msgspec.json.encode(_key(item))).decode()}
        | (_from_library(item, found) or _custom(found.customs.get(item.id, _GONE)))
        for item in record.items[page]
    ]


def item_at(path: keys.Path) -> Item | None:
    named: dict[crates.Kind, object] = {
        "track": library_shapes.track_id_in(path),
        "album": library_shapes.album_id_in(path),
        "artist": library_shapes.artist_id_in(path),
        "custom": keys.id_in(path, "CrateItem"),
    }
    return next((Item(kind, str(each)) for kind, each in named.items() if each), None)


def item_encoded_as(encoded_key: Any) -> Item | None:
    try:
        path = keys.path_of(msgspec.json.decode(base64.b64decode(encoded_key)))
    except (TypeError, ValueError, RecursionError, msgspec.DecodeError):
        return None
    return item_at(path) if path else None


def _key(item: Item) -> keys.Key:
    match item.kind:
        case "track":
            return library_shapes.track_key(item.id)
        case "album":
            return library_shapes.album_key(int(item.id))
        case "artist":
            return library_shapes.artist_key(int(item.id))
    return keys.key("CrateItem", item.id)


def _from_library(item: Item, found: Contents) -> Shape | None:
    def artist(artist_id: int | None) -> Shape | None:
        record = found.artists.get(artist_id or 0)
        return without_id(library_shapes.artist(record)) if record else None

    if item.kind == "track" and (track := found.tracks.get(item.id)):
        on = found.albums.get(track.album_id or 0)
        whole = without_id(library_shapes.album(on, found.artists)) if on else None
        return {
            "kind": "Track",
            "track": without_id(library_shapes.track(track, on, found.artists)) | {"album": whole},
            "album": whole,
            "artist": artist(track.artist_id),
            "categories": [],
        }
    if item.kind == "album" and (album := found.albums.get(int(item.id))):
        return {
            "kind": "Album",
            "album": without_id(library_shapes.album(album, found.artists)),
            "artist": artist(album.artist_id),
            "categories": album.current_tags,
        }
    if item.kind == "artist" and (named := artist(int(item.id))):
        return {"kind": "Artist", "artist": named, "categories": []}
    return None


def _custom(typed: Custom) -> Shape:
    return {
        "kind": "CrateItem",
        "track": {"title": typed.track},
        "album": {"title": typed.album, **({"label": typed.label} if typed.label else {})},
        "artist": {"name": typed.artist},
        "notes": typed.notes,
        "categories": typed.categories,
    }
