"""What is known about an audio file. These shapes are stored, so fields are only ever added."""

import msgspec

EXTENSIONS = ("mp3", "ogg", "flac", "wav", "m4a", "aac", "opus", "wma", "mp4")


class Tags(msgspec.Struct, frozen=True, omit_defaults=True):
    """What is unknown stays empty."""

    title: str | None = None
    # The credit as it is shown, and each artist in it.
    artist: str | None = None
    artists: tuple[str, ...] = ()
    album: str | None = None
    album_artist: str | None = None
    compilation: bool = False
    track_number: int | None = None
    track_total: int | None = None
    disc_number: int | None = None
    disc_total: int | None = None
    year: int | None = None
    label: str | None = None
    genres: tuple[str, ...] = ()
    isrc: str | None = None


class Encoding(msgspec.Struct, frozen=True, omit_defaults=True):
    codec: str = ""
    # Bits a second, averaged over the audio alone.
    bit_rate: int = 0
    sample_rate: int = 0
    channels: int = 0


class Loudness(msgspec.Struct, frozen=True):
    """ReplayGain 2: the decibels that bring a track to -18 LUFS, and its largest sample."""

    gain_db: float | None = None
    peak: float | None = None
