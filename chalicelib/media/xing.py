"""The silent first frame that tells a player how long a variable-rate MP3 is, and where to seek.

FFmpeg writes one only by going back in a file that it wrote whole, which slices rule out.
"""

import struct

import msgspec

FRAME_SAMPLES = 1152
# By their code in a frame's header.
RATES = (44100, 48000, 32000)
MARK_EVERY_FRAMES = 512

_ENCODER_DELAY = 576
_CHECKED_BYTES = 190


class Tally(msgspec.Struct):
    """What has been encoded so far. It is all that a later run needs in order to carry on."""

    rate: int = 0
    mono: bool = False
    frames: int = 0
    size: int = 0
    # The size at every `MARK_EVERY_FRAMES`.
    marks: list[int] = []
    # Known once the sound has ended.
    samples: int | None = None

    @property
    def seconds(self) -> float:
        return (self.samples or self.frames * FRAME_SAMPLES) / (self.rate or 1)

    def count(self, frame_bytes: int) -> None:
        if self.frames % MARK_EVERY_FRAMES == 0:
            self.marks.append(self.size)
        self.frames += 1
        self.size += frame_bytes


def first_frame(tally: Tally) -> bytes:
    length = 144 * 128_000 // tally.rate
    total = length + tally.size
    # MPEG-1 layer III at 128 kbit/s, then side information that is all zeros.
    start = bytes([0xFF, 0xFB, 0x90 | RATES.index(tally.rate) << 2, 0xC0 if tally.mono else 0x40])
    start += bytes(17 if tally.mono else 32)
    table = bytes(int(256 * _size_at(tally, tally.frames * n / 100) / total) for n in range(100))
    xing = b"Xing" + struct.pack(">3I", 0b1111, tally.frames, total) + table + bytes(4)
    padding = tally.frames * FRAME_SAMPLES - _ENCODER_DELAY - (tally.samples or 0)
    trim = (_ENCODER_DELAY << 12 | min(max(padding, 0), 4095)).to_bytes(3)
    frame = start + xing + b"LAME3.100" + bytes(12) + trim + bytes(4) + total.to_bytes(4) + bytes(2)
    return (frame + _crc(frame.ljust(_CHECKED_BYTES, b"\0")).to_bytes(2)).ljust(length, b"\0")


def _size_at(tally: Tally, frame: float) -> float:
    mark = int(frame // MARK_EVERY_FRAMES)
    before, after = [*tally.marks, tally.size][mark : mark + 2]
    first = mark * MARK_EVERY_FRAMES
    return before + (after - before) * (frame - first) / min(
        MARK_EVERY_FRAMES, tally.frames - first
    )


def _crc(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc
