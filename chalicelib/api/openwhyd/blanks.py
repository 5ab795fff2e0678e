"""Stand-ins for missing pictures, drawn here because the API function has no Pillow."""

import struct
import zlib

_SIDE = 64
_BACKGROUND, _FIGURE = b"\xe2\xd8\xc7", b"\x97\x8b\x79"


def avatar_gif() -> bytes:
    def is_figure(x: int, y: int) -> bool:
        return (x - 32) ** 2 + (y - 25) ** 2 < 12**2 or (x - 32) ** 2 + (y - 64) ** 2 < 23**2

    return _gif([bytes(is_figure(x, y) for x in range(_SIDE)) for y in range(_SIDE)])


def clear_pixel_gif() -> bytes:
    first_colour_is_clear = b"\x21\xf9\x04\x01\x00\x00\x00\x00"
    return _gif([b"\x00"], first_colour_is_clear)


def record_png() -> bytes:
    def colour(x: int, y: int) -> bytes:
        return _FIGURE if 5**2 < (x - 32) ** 2 + (y - 32) ** 2 < 22**2 else _BACKGROUND

    def chunk(kind: bytes, data: bytes) -> bytes:
        checksum = struct.pack(">I", zlib.crc32(kind + data))
        return struct.pack(">I", len(data)) + kind + data + checksum

    rows = (b"\x00" + b"".join(colour(x, y) for x in range(_SIDE)) for y in range(_SIDE))
    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR", struct.pack(">IIBBBBB", _SIDE, _SIDE, 8, 2, 0, 0, 0))
        + chunk(b"IDAT", zlib.compress(b"".join(rows)))
        + chunk(b"IEND", b"")
    )


def _gif(rows: list[bytes], extension: bytes = b"") -> bytes:
    # With 128 colours, and the table cleared before each row, every LZW code is one plain byte.
    size = struct.pack("<HH", len(rows[0]), len(rows))
    palette = (_BACKGROUND + _FIGURE).ljust(128 * 3, b"\x00")
    pixels = b"".join(bytes([len(row) + 1]) + b"\x80" + row for row in rows)
    frame = b"\x2c\x00\x00\x00\x00" + size + b"\x00\x07" + pixels + b"\x01\x81\x00"
    return b"GIF89a" + size + b"\xf6\x00\x00" + palette + extension + frame + b"\x3b"
