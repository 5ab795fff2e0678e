"""Short pieces of music and their sleeves, computed from a few numbers, for the demo."""

import cmath
import io
import math
from array import array
from functools import lru_cache
from itertools import accumulate, repeat
from operator import add, mul
from typing import NamedTuple

import av
from PIL import Image, ImageDraw, ImageFont, ImageOps

RATE = 24_000

_NOTE_SAMPLES = RATE * 5 // 2
_ATTACK_SAMPLES = RATE // 60
_RELEASE_SAMPLES = RATE // 2
_PEAK = 0.7
# Harmonic, level, and how fast it dies: the high ones go first, as on a struck bar.
_PARTIALS = ((1, 1.0, 1.7), (2, 0.3, 3.0), (3, 0.1, 5.0))
# Semitones above the root.
_CHORDS = {
    "": (0, 4, 7, 12),
    "m": (0, 3, 7, 12),
    "7": (0, 4, 7, 10),
    "m7": (0, 3, 7, 10),
    "maj7": (0, 4, 7, 11),
}
_ROOTS = {"C": 48, "D": 50, "E": 52, "F": 53, "G": 55, "A": 45, "B": 47}
_OCTAVE = 12


class Piece(NamedTuple):
    # One to a bar, such as "Cmaj7 Am7 F G". They are played twice, and then the first is held.
    chords: str
    beats_per_minute: int
    # One digit to each half beat of a bar, naming a note of the chord. A dot is a rest.
    accompaniment: str
    # The same, an octave higher, for odd and even bars in turn.
    melody: tuple[str, str]


def mp3(piece: Piece, tags: dict[str, str]) -> bytes:
    """The same bytes every time. `tags` go by FFmpeg's names."""
    samples = _perform(piece)
    scale = _PEAK / max(map(abs, samples))
    frame = av.AudioFrame("flt", "mono", len(samples))
    frame.planes[0].update(array("f", map(mul, samples, repeat(scale))).tobytes())
    frame.sample_rate, frame.pts = RATE, 0
    output = io.BytesIO()
    with av.open(output, "w", "mp3", container_options={"fflags": "+bitexact"}) as file:
        file.metadata.update(tags)
        stream = file.add_stream("libmp3lame", RATE, {"b": "64000"}, layout="mono")
        file.mux([*stream.encode(frame), *stream.encode(None)])
    return output.getvalue()


def _perform(piece: Piece) -> list[float]:
    step = RATE * 30 // piece.beats_per_minute
    bar = step * len(piece.accompaniment)
    chords = [[_ROOTS[name[0]] + up for up in _CHORDS[name[1:]]] for name in piece.chords.split()]
    mix = [0.0] * (2 * len(chords) * bar + 4 * step + _NOTE_SAMPLES)

    def play(start: int, pitch: int, level: float) -> None:
        span = slice(start, start + _NOTE_SAMPLES)
        mix[span] = map(add, mix[span], map(mul, _note(pitch), repeat(level)))

    def play_figure(start: int, figure: str, chord: list[int], octaves: int, level: float) -> None:
        for at, mark in enumerate(figure):
            if mark != ".":
                pitch = chord[int(mark)] + octaves * _OCTAVE
                play(start + at * step, pitch, level * (0.75 if at % 2 else 1))

    for number, chord in enumerate(chords * 2):
        play(number * bar, chord[0], 0.8)
        play_figure(number * bar, piece.accompaniment, chord, 1, 0.38)
        if number >= len(chords) // 2:
            play_figure(number * bar, piece.melody[number % 2], chord, 2, 0.42)
    for at, pitch in enumerate([chords[0][0], *(note + _OCTAVE for note in chords[0])]):
        play(2 * len(chords) * bar + at * step // 3, pitch, 0.5)
    return mix


@lru_cache(maxsize=48)
def _note(pitch: int) -> "array[float]":
    """Each partial is a point spiralling in to zero, which costs one multiplication a sample."""
    turn = math.tau * 440 * 2 ** ((pitch - 69) / 12) / RATE
    spirals = [
        accumulate(
            repeat(cmath.exp(complex(-decay / RATE, turn * harmonic)), _NOTE_SAMPLES - 1),
            mul,
            initial=complex(level),
        )
        for harmonic, level, decay in _PARTIALS
    ]
    samples = array("f", [(a + b + c).imag for a, b, c in zip(*spirals, strict=True)])
    # Both ends are eased to silence, so that nothing clicks.
    for at in range(_ATTACK_SAMPLES):
        samples[at] *= math.sin(math.pi / 2 * at / _ATTACK_SAMPLES) ** 2
    for at in range(_RELEASE_SAMPLES):
        samples[-1 - at] *= at / _RELEASE_SAMPLES
    return samples


def sleeve(title: str, sky: str, horizon: str, land: str, sun_at: float) -> bytes:
    """A sun over hills, marked as a demo. `sun_at` runs from 0 at the left to 1 at the right."""
    # Drawn at twice the size, since Pillow does not smooth edges.
    side = 1280
    gradient = Image.linear_gradient("L").resize((side, side * 2 // 3), Image.Resampling.BILINEAR)
    image = Image.new("RGB", (side, side), horizon)
    image.paste(ImageOps.colorize(gradient, sky, horizon))
    pen = ImageDraw.Draw(image, "RGBA")
    for radius, opacity in ((460, 20), (350, 28), (255, 40), (175, 240)):
        pen.circle((side * sun_at, side * 0.42), radius, (255, 246, 224, opacity))
    for ridge, alpha in enumerate(("50", "70", "a0", "ff")):
        skyline = [
            (x, 690 + ridge * 105 + 48 * math.sin(x / (230 - ridge * 18) + ridge * 2 + sun_at * 9))
            for x in range(0, side + 1, 8)
        ]
        pen.polygon([*skyline, (side, side), (0, side)], land + alpha)
    pen.text((84, 76), "D E M O", "#fff6e0", ImageFont.load_default(52))
    pen.text((84, side - 84), title, "#fff6e0", ImageFont.load_default(104), "ls")
    output = io.BytesIO()
    image.reduce(2).save(output, "PNG", compress_level=1)
    return output.getvalue()
