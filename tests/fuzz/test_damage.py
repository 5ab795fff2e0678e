"""Bad bytes raise our own error and nothing else, and what is read from them can be stored."""

import io
import struct
from contextlib import suppress
from functools import cache

import msgspec
import pytest
from PIL import Image, ImageOps

from chalicelib.errors import StationError
from chalicelib.media import encoding, extracting, images, xing
from chalicelib.media.facts import EXTENSIONS
from tests.fuzz import dice, fuzzed, mutated
from tests.fuzz.readers import COMMON, ENCODINGS, READERS
from tests.media import read_audio
from tests.support.audio import make_audio, make_picture

SAVED_AS = ["utf-8"] * 6 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp932"]
SIZES = [b"\0", b"\xff", b"\0\0\0\0", b"\0\0\0\1", b"\xff\xff\xff\xff", b"\x7f\xff\xff\x7f"]


@pytest.mark.parametrize("name", READERS)
def test_every_sample_is_read(name):
    reader = READERS[name]
    assert all(reader.read(sample.encode()) for sample in reader.samples)


@pytest.mark.parametrize("name", READERS)
@fuzzed(10, chance=dice)
def test_damaged_text(name, chance):
    reader = READERS[name]
    for _ in range(25):
        sample, saved_as = chance.choice(reader.samples), chance.choice(SAVED_AS)
        if chance.random() < 0.1:
            sample = sample.replace("UTF-8", "utf-8").replace("utf-8", chance.choice(ENCODINGS))
        marks = [mark.encode(saved_as, "replace") for mark in (*reader.marks * 2, *COMMON)]
        try:
            result = reader.read(mutated(sample.encode(saved_as, "replace"), marks, chance))
        except StationError as error:
            result = error.message
        # A lone surrogate would fail here, as it would in a reply.
        assert msgspec.json.encode(result)


@cache
def song(extension):
    cover = make_picture(size=(8, 8))
    return make_audio(extension, 0.3, title="Jóga", track="3/12", gain="-1 dB", cover=cover)


@pytest.mark.parametrize("extension", EXTENSIONS)
@fuzzed(12, chance=dice)
def test_damaged_audio(tmp_path_factory, extension, chance):
    data = mutated(song(extension), SIZES, chance)
    with suppress(StationError):
        tagged, measures = read_audio(data)
        assert msgspec.json.encode([tagged.tags, measures])
        assert measures.duration_ms > 0
    with suppress(StationError):
        tally = xing.Tally()
        encoded = b"".join(encoding.encode([encoding.Passage(io.BytesIO(data))], tally))
        assert len(encoded) == tally.size
        assert xing.first_frame(tally)
    with suppress(StationError):
        (download := tmp_path_factory.getbasetemp() / "download").write_bytes(data)
        assert extracting.audio_only(download)[0].exists()


@cache
def photo(kind, mode):
    exif, file = Image.Exif(), io.BytesIO()
    exif.update({0x0112: 6, 0x011A: 72.0, 0x010F: "Camera"})
    picture = Image.linear_gradient("L").resize((24, 16)).convert(mode)
    picture.save(file, kind, exif=exif, **{"transparency": 1} if mode == "P" else {})
    return file.getvalue()


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *(("JPEG", "RGB"), ("JPEG", "CMYK"), ("PNG", "P"), ("PNG", "LA"), ("PNG", "I;16")),
        *(("GIF", "P"), ("WEBP", "RGBA"), ("BMP", "P")),
    ],
)
@fuzzed(30, chance=dice)
def test_damaged_pictures(kind, mode, chance):
    with suppress(StationError):
        picture = images.decode(mutated(photo(kind, mode), SIZES, chance))
        assert Image.open(io.BytesIO(images.jpeg(picture, 8, square=True))).size == (8, 8)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_picture_is_turned_upright_whatever_its_other_tags_hold(orientation):
    def saved(*tags):
        entries = b"".join(struct.pack("<HHII", *tag) for tag in tags)
        exif = b"II*\0\x08\0\0\0" + struct.pack("<H", len(tags)) + entries + bytes(4)
        picture, file = Image.frombytes("RGB", (3, 2), bytes(range(18))), io.BytesIO()
        picture.save(file, "PNG", exif=b"Exif\0\0" + exif)
        return file

    turn, maker_as_a_fraction = (0x0112, 3, 1, orientation), (0x010F, 5, 1, 8)
    upright = ImageOps.exif_transpose(Image.open(saved(turn)))
    decoded = images.decode(saved(maker_as_a_fraction, turn).getvalue())
    assert (decoded.size, decoded.tobytes()) == (upright.size, upright.tobytes())
