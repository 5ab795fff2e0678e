"""Artists, albums and tracks, as our own pages read them. Numeric ids go out as strings."""

from typing import Any

from chalicelib.api.blastoise import shapes
from chalicelib.station.library import Album, Artist, OpenAlbum, Track


def artist(artist: Artist) -> dict[str, Any]:
    return {
        "id": str(artist.id),
        "name": artist.name,
        "pronunciation": artist.pronunciation,
        "albumCount": artist.num_albums,
    }


def album(album: Album) -> dict[str, Any]:
    return {
        "id": str(album.id),
        "title": album.title,
        "artist": album.credit,
        "artistId": album.artist_id and str(album.artist_id),
        "year": album.year,
        "label": album.label,
        "genres": album.genres,
        "cover": album.cover,
        "pronunciation": album.pronunciation,
        "tags": album.current_tags,
        "trackCount": album.num_tracks,
        "hasAudio": album.has_audio,
        "isCompilation": album.is_compilation,
        "isReviewed": album.is_reviewed,
        "isSingles": album.is_singles,
        "withdrawn": album.revoked,
        "addedAt": album.added_ms // 1000,
    }


def track(track: Track) -> dict[str, Any]:
    return {
        **shapes.track(track),
        "artistIds": [str(artist_id) for artist_id in track.artist_ids],
        "number": track.number,
        "trackNumber": track.tags.track_number,
        "discNumber": track.tags.disc_number,
        "isrc": track.tags.isrc,
        "pronunciation": track.pronunciation,
        "tags": track.current_tags,
        "hasAudio": track.has_audio,
        "withdrawn": track.revoked,
    }


def open_album(opened: OpenAlbum) -> dict[str, Any]:
    return {
        **album(opened.album),
        "tracks": [track(each) for each in opened.tracks],
        "artists": {str(held_id): artist(each) for held_id, each in opened.artists.items()},
    }
