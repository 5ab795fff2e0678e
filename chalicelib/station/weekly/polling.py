"""Everything that asks SoundCloud: polls, back-filling, and adding a track by its link."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

import msgspec

from chalicelib import invocation, logs, settings
from chalicelib.cloud import changes, clock
from chalicelib.cloud.changes import Change
from chalicelib.errors import Invalid, RateLimited, SetupError
from chalicelib.outside import soundcloud
from chalicelib.outside.soundcloud import Memory, Reading, SoundCloudFailed
from chalicelib.station import work
from chalicelib.station.weekly import (
    audience,
    calendar,
    editing,
    merging,
    samples,
    schedule,
    weeks,
)
from chalicelib.station.weekly.models import SHOWS, LikesMemory, Series, Show

MOST_BACKFILL_WEEKS = 530
_HOUR = 3600
# A like can take minutes to show, so a week is read again for this long after it closes.
_LAG_SECONDS = 30 * 60
_LAG_POLL_SECONDS = 600
# A closed week loses nothing, so a last poll just before its end looks for unlikes.
_LAST_LOOK_SECONDS = 120
_FIRST_RETRY_SECONDS = 300
_STORING_SECONDS = 9
_GAP = "SoundCloud left a page of likes blank, so the list may be incomplete."


def poll_if_due() -> None:
    if schedule.is_poll_due(Series.read()):
        # The series keeps the cause, and when to try again.
        with suppress(SoundCloudFailed, RateLimited):
            poll()


def poll() -> Show:
    """Read the likes now. A failure is recorded and raised, after keeping what was read."""
    user, series = _user(), Series.read()
    _require_rested(series)
    current = _open_real_week()
    memory = LikesMemory.find(f"weekly#likes#{user}") or LikesMemory(f"weekly#likes#{user}")
    reading = Reading(
        _start_of_show_at(min(series.settled_until or current.starts_at, current.starts_at)),
        msgspec.convert(memory.memory, Memory) if memory.memory else None,
    )
    failure = _read(series, reading)
    merging.apply(reading, until=weeks.open_current().starts_at)
    if reading.is_whole and reading.memory:
        memory.memory = msgspec.to_builtins(reading.memory)
        changes.overwrite(memory)
    _note(lambda stored: _record_poll(stored, series.user_id, reading, failure))
    if failure:
        raise failure
    return weeks.open_current()


def request_backfill(since: date) -> None:
    """Have the shows made from the one that holds this day."""
    _user()
    today = clock.now_utc().astimezone(calendar.zone()).date()
    if not 0 <= (today - since).days <= MOST_BACKFILL_WEEKS * 7:
        raise Invalid("Choose a day in the last ten years")

    @changes.retried
    def start() -> None:
        _require_rested(series := Series.read())
        series.backfilling, series.backfill_problem = True, None
        with Change() as change:
            change.save(series)
            work.add(change, "weekly.backfill", key="all", moment=calendar.start_of_day(since))

    start()


def backfill(moment: int) -> None:
    """Closed shows only gain tracks, so this is safe to repeat."""
    problem: str | None = "It was interrupted."
    failure = None
    try:
        current = _open_real_week()
        weeks.open_back_to(moment)
        reading = Reading(_start_of_show_at(moment))
        failure = _read(Series.read(), reading)
        merging.apply(reading, until=current.starts_at - 1)
        problem = _problem(reading, failure)
    finally:

        def finish(series: Series) -> None:
            series.backfilling, series.backfill_problem = False, problem
            if failure:
                _rest_if_asked(series, failure)

        _note(finish)


def add_link(link: str, position: int | None, show_id: int | None) -> None:
    _require_rested(Series.read())
    try:
        with soundcloud.connect(_seconds_to_read()) as api:
            sound = api.sound_at(link)
    except SoundCloudFailed as failure:
        if failure.rest_seconds:
            _note(partial(_rest_if_asked, failure=failure))
        raise
    _open_real_week()
    merging.store_tracks([(sound, None)])
    editing.add_track(sound.id, position, show_id)


def _user() -> str:
    if user := settings.current().soundcloud_user:
        return user
    raise SetupError("No SoundCloud user is set. An admin names one on the Settings page.")


def _require_rested(series: Series) -> None:
    if series.user == _user() and (rest := series.rest_until - int(clock.now())) > 0:
        raise RateLimited(f"{series.problem} Try again in {rest // 60 + 1} min.", rest)


def _rest_if_asked(series: Series, failure: SoundCloudFailed) -> None:
    """A 429 is meant for the whole station, whichever of its calls met it."""
    if failure.rest_seconds:
        series.problem = failure.message
        series.rest_until = max(series.rest_until, int(clock.now()) + failure.rest_seconds)
        series.next_poll_at = max(series.next_poll_at, series.rest_until)


def _problem(reading: Reading, failure: SoundCloudFailed | None) -> str | None:
    if failure:
        return failure.message
    return _GAP if reading.has_gap else None


def _open_real_week() -> Show:
    if (newest := weeks.newest()) and newest.demo:
        samples.remove()
    return weeks.open_current()


def _start_of_show_at(moment: int) -> int:
    earlier = Show.under(SHOWS, between=("", Show.sort_key(moment)), backwards=True, limit=1)
    return (next(earlier, None) or next(Show.under(SHOWS, limit=1))).starts_at


def _seconds_to_read() -> float:
    return min(invocation.seconds_left() - _STORING_SECONDS, 90)


def _read(series: Series, reading: Reading) -> SoundCloudFailed | None:
    """Leaves the user's id in `series`."""
    if series.user != _user():
        series.user_id = None
    try:
        with soundcloud.connect(_seconds_to_read()) as api:
            series.user_id = series.user_id or api.user_id(_user())
            api.read_likes(series.user_id, reading)
    except SoundCloudFailed as failure:
        logs.warning("soundcloud_failed", cause=failure.code)
        return failure
    return None


def _record_poll(
    series: Series, user_id: int | None, reading: Reading, failure: SoundCloudFailed | None
) -> None:
    now = int(clock.now())
    series.user, series.user_id, series.tried_at = _user(), user_id, now
    series.settled_until = series.settled_until or reading.since
    series.problem = _problem(reading, failure)
    if failure:
        wait = min(_FIRST_RETRY_SECONDS * 2 ** min(series.failures, 4), _HOUR)
        series.failures += 1
        series.rest_until = now + failure.rest_seconds
        series.next_poll_at = max(now + wait, series.rest_until)
        return
    series.polled_at, series.failures, series.rest_until = now, 0, 0
    started = reading.started_ms // 1000
    period = _LAG_POLL_SECONDS if started - calendar.week_start(started) < _LAG_SECONDS else _HOUR
    boundary = calendar.boundary_after(started)
    due = (started // period + 1) * period, boundary - _LAST_LOOK_SECONDS, boundary
    series.next_poll_at = min(moment for moment in due if moment > started)
    if reading.is_whole:
        series.settled_until = max(reading.since, started - _LAG_SECONDS)


@changes.retried
def _note(update: Callable[[Series], None]) -> None:
    series = Series.read()
    update(series)
    with Change() as change:
        change.save(series)
        change.afterwards(audience.note_change)
