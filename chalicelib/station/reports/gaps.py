"""Recordings that lack something a report asks for, and filling it in."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from chalicelib import parallel
from chalicelib.errors import NotFound
from chalicelib.station import airlog
from chalicelib.station.reports import soundexchange
from chalicelib.station.reports.plays import Aired

MOST_PLAYS_FIXED_AT_ONCE = 100


class Gap(NamedTuple):
    aired: Aired
    # Fields that one or more of its plays lack.
    missing: list[str]
    # Fields in a script that the Report of Use cannot hold.
    unspellable: list[str]

    @property
    def holds_up_filing(self) -> bool:
        """SoundExchange wants the artist, and an ISRC or else both the album and the label."""
        recording = self.aired.recording
        by_words = recording.album and recording.label and not self.unspellable
        return not (recording.artist and (recording.isrc or by_words))


def gaps_in(recordings: Iterable[Aired]) -> list[Gap]:
    """Those that hold up filing first, then those that lack more than an ISRC; by most played."""
    gaps = [gap for gap in map(_inspect, recordings) if gap.missing]
    return sorted(
        gaps, key=lambda g: (not g.holds_up_filing, g.missing == ["isrc"], -len(g.aired.plays))
    )


def fill_in(entry_ids: Sequence[int], words: Mapping[str, str]) -> int:
    """Correct these plays in the air log itself. Returns how many of them are still there."""

    def correct(entry_id: int) -> bool:
        with suppress(NotFound):
            airlog.amend(entry_id, recording=words)
            return True
        return False

    return sum(parallel.each(correct, set(entry_ids), width=8))


def _inspect(aired: Aired) -> Gap:
    missing = [
        name
        for name in ("artist", "album", "label", "isrc")
        if not all(getattr(play.recording, name) for play in aired.plays)
    ]
    unspellable = [
        name
        for name in ("artist", "title", "album", "label")
        if not soundexchange.can_spell(getattr(aired.recording, name))
    ]
    return Gap(aired, missing, unspellable)
