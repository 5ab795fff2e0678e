"""The week's hot tracks: a point for each post of a track, each re-add of those, and each like.

A week of up to 500 posts is ranked during the request, so it is always current. In a busier one a
job keeps a chart, which is two minutes old at most.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from chalicelib.cloud import changes, clock
from chalicelib.cloud.records import LAST
from chalicelib.station import work
from chalicelib.station.social import cards, people
from chalicelib.station.social.cards import Card
from chalicelib.station.social.models import TIMELINE, Chart, Post, Ranked

RANKED_AT_ONCE = 500
MOST_SINCE = 5000
CHART_SECONDS = 120
_WEEK = 7 * 86400
_MOST_CHARTED = 1000


class HotTrack(NamedTuple):
    # The earliest post of the track.
    card: Card
    adds: int
    likes: int
    score: int


def tracks(skip: int, limit: int, since: str | None = None) -> tuple[list[HotTrack], bool]:
    """A page, and whether there are more. The post id `since` replaces the start of the week."""
    ranking = _rank(_posts(f"{since}+", MOST_SINCE)) if since else _this_week()
    page = ranking[skip : skip + limit]
    shown = cards.by_ids(ranked.post_id for ranked in page)
    found = [
        HotTrack(card, ranked.adds, ranked.likes, ranked.score)
        for ranked in page
        if (card := shown.get(ranked.post_id))
    ]
    return found, len(ranking) > skip + limit


def keep_chart() -> None:
    """Runs again and again, for as long as the week stays busy."""
    posts = _posts(_week_start(), None)
    if len(posts) <= RANKED_AT_ONCE:
        changes.discard(Chart("chart"))
        return
    # It expires, so that a request starts the job again should it ever stop.
    expires = int(clock.now()) + 10 * CHART_SECONDS
    changes.overwrite(Chart("chart", tracks=_rank(posts)[:_MOST_CHARTED], expires=expires))
    work.enqueue("social.chart", key="week", delay=CHART_SECONDS)


def _this_week() -> list[Ranked]:
    if chart := Chart.find("chart"):
        return chart.tracks
    posts = _posts(_week_start(), RANKED_AT_ONCE + 1)
    if len(posts) > RANKED_AT_ONCE:
        work.enqueue("social.chart", key="week")
    return _rank(posts)


def _week_start() -> str:
    return f"{int(clock.now()) - _WEEK:08x}"


def _posts(start: str, limit: int | None) -> list[Post]:
    return list(Post.in_group(TIMELINE, between=(start, LAST), backwards=True, limit=limit))


def _rank(newest_first: Sequence[Post]) -> list[Ranked]:
    authors = people.find_many(post.author for post in newest_first)
    by_track: dict[str, Ranked] = {}
    # A re-add from the hot list scores nothing, or the leader would feed on its own lead.
    from_the_list = [post for post in newest_first if post.original and post.context == "hot"]
    unearned = Counter(post.id for post in from_the_list)
    unearned.update(
        p.original for p in from_the_list if p.original and p.original_author != p.author
    )
    for post in reversed(newest_first):
        if post.author in authors and post.e_id != "/sc/undefined":
            ranked = by_track.setdefault(post.e_id, Ranked(post.id, 0, 0, 0))
            ranked.adds += 1 + post.readd_count
            ranked.likes += post.like_count
            ranked.score += 1 + post.readd_count + post.like_count - unearned[post.id]
    # Ties go to the earlier track, so a new post joins the end and shifts no page.
    return sorted(by_track.values(), key=lambda ranked: -ranked.score)
