"""Each container's own tags, brought to one shape: text by lower-case name, and pictures."""

import base64
import io
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import mutagen
from mutagen import aiff, asf, flac, id3, mp4, oggflac, oggopus, oggspeex, oggvorbis, wave

from chalicelib import logs
from chalicelib.errors import StationError

FRONT_COVER = 3

_OGG_KINDS = [oggvorbis.OggVorbis, oggopus.OggOpus, oggflac.OggFLAC, oggspeex.OggSpeex]
_ID3V1_BYTES = 128


class Block:
    def __init__(self) -> None:
        self.texts: dict[str, list[str]] = {}
        # Each with its ID3 picture type.
        self.pictures: list[tuple[int, bytes]] = []

    def add(self, name: str, *values: object) -> None:
        self.texts.setdefault(name.lower(), []).extend(map(str, values))


def read_blocks(file: IO[bytes], container: str, metadata: dict[str, str]) -> list[Block]:
    """The most trusted first: the container's own, FFmpeg's reading of them, then ID3v1."""
    own, ffmpeg, old = Block(), Block(), Block()
    if reader := _READERS.get(container):
        with _forgiving():
            file.seek(0)
            reader(file, own)
    for name, value in metadata.items():
        ffmpeg.add(name, value)
    if container in {"mp3", "aac"}:
        with _forgiving():
            file.seek(-_ID3V1_BYTES, io.SEEK_END)
            _add_id3(id3.ParseID3v1(file.read()), old)
    return [own, ffmpeg, old]


@contextmanager
def _forgiving() -> Iterator[None]:
    """Broken tags never keep good sound out. A failure of storage is another matter."""
    try:
        yield
    except StationError:
        raise
    except id3.ID3NoHeaderError:
        pass
    except Exception as error:
        logs.info("tags_unreadable", reason=type(error).__name__)


def _add_id3(frames: Any, block: Block) -> None:
    for frame in frames.values() if frames else ():
        if isinstance(frame, id3.APIC):
            picture: Any = frame
            block.pictures.append((int(picture.type), picture.data))
        elif frame.FrameID == "TCON":
            block.add("tcon", *frame.genres)
        elif frame.FrameID.startswith("T") and hasattr(frame, "text"):
            block.add(getattr(frame, "desc", frame.FrameID), *frame.text)


def _add_vorbis(audio: Any, block: Block) -> None:
    block.pictures += [(picture.type, picture.data) for picture in getattr(audio, "pictures", ())]
    for name, value in audio.tags or ():
        with _forgiving():
            if name.lower() == "metadata_block_picture":
                picture = flac.Picture(base64.b64decode(value))
                block.pictures.append((picture.type, picture.data))
            elif name.lower() == "coverart":
                block.pictures.append((0, base64.b64decode(value)))
            else:
                block.add(name, value)


def _read_mp4(file: IO[bytes], block: Block) -> None:
    tags: Any = mp4.MP4(file).tags or {}
    for name, values in tags.items():
        for value in values if isinstance(values, list) else [values]:
            if name == "covr":
                block.pictures.append((FRONT_COVER, bytes(value)))
            elif isinstance(value, tuple):
                block.add(name, "/".join(map(str, value)))
            elif isinstance(value, bytes):
                block.add(name.rpartition(":")[2], value.decode(errors="surrogateescape"))
            else:
                block.add(name, value)


def _read_asf(file: IO[bytes], block: Block) -> None:
    tags: Any = asf.ASF(file).tags
    for name, attribute in tags:
        with _forgiving():
            if name == "WM/Picture":
                # A type and a size, two strings, then the picture.
                kind, size = struct.unpack_from("<BI", attribute.value)
                block.pictures.append((kind, attribute.value[len(attribute.value) - size :]))
            elif name == "WM/Track":
                # The older field, which counts from 0.
                block.add(name, int(attribute.value) + 1)
            else:
                block.add(name, attribute.value)


_READERS: dict[str, Callable[[IO[bytes], Block], None]] = {
    # ID3v1 is read apart, or its year could displace version 2's.
    "mp3": lambda file, block: _add_id3(id3.ID3(file, load_v1=False), block),
    "aac": lambda file, block: _add_id3(id3.ID3(file, load_v1=False), block),
    "wav": lambda file, block: _add_id3(wave.WAVE(file).tags, block),
    "aiff": lambda file, block: _add_id3(aiff.AIFF(file).tags, block),
    "flac": lambda file, block: _add_vorbis(flac.FLAC(file), block),
    "ogg": lambda file, block: _add_vorbis(mutagen.File(file, _OGG_KINDS), block),
    "mov": _read_mp4,
    "asf": _read_asf,
}
