"""Listing a large library, and reading a file of the largest size."""

import resource
import struct
import tempfile
import time
from pathlib import Path

from chalicelib.media import decoding, measuring
from chalicelib.media.facts import Loudness
from chalicelib.station.library.uploads import MOST_BYTES
from tests.bench import Figure
from tests.support.audio import make_audio
from tests.support.seeding import seed_tracks
from tests.support.station import Station

TRACKS = 50_000


def run():
    yield from largest_file()
    yield from listing()


def largest_file():
    tone = make_audio("wav", seconds=1)
    start = tone.index(b"data") + 8
    with tempfile.TemporaryFile() as file:
        file.write(tone[: start - 4] + struct.pack("<I", MOST_BYTES - start))
        while file.tell() < MOST_BYTES:
            file.write(tone[start:])
        before, began = _peak_mb(), time.process_time()
        with decoding.open_audio(file) as source:
            measuring.measure(source, Loudness())
    yield Figure("Decoding and metering a 2 GB WAV, CPU", time.process_time() - began, "s", 450)
    yield Figure("Growth in peak memory meanwhile", _peak_mb() - before, "MB", 100)


def listing():
    with tempfile.TemporaryDirectory() as folder, Station(Path(folder), store="local") as station:
        seed_tracks(TRACKS)
        began = time.perf_counter()
        listed = station.client().ok("GET", "/api/library")
        took = time.perf_counter() - began
    assert len(listed) == TRACKS
    yield Figure(f"GET /api/library with {TRACKS:,} tracks, store included", took, "s", 15)


def _peak_mb():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
