"""Liking a post."""

from chalicelib import parallel
from chalicelib.cloud.changes import Change
from chalicelib.station.social import notices
from chalicelib.station.social.models import Pointer, Post, Profile
from chalicelib.station.social.notices import Event, Kind
from chalicelib.station.social.tallies import LIKES, retried_in_a_crowd


def list_of(number: int) -> str:
    return f"liked#{number}"


def toggle(number: int, post_id: str) -> tuple[bool, int]:
    """Whether the member now likes the post, and how many do."""
    liked = LIKES.find(post_id, str(number)) is None
    set_liked(number, post_id, liked)
    post = Post.by_id(post_id)
    return (liked, post.like_count) if post else (False, 0)


@retried_in_a_crowd
def set_liked(number: int, post_id: str, liked: bool) -> None:
    post, like = parallel.both(
        lambda: Post.by_id(post_id), lambda: LIKES.find(post_id, str(number))
    )
    in_own_list = Pointer(list_of(number), post_id)
    with Change() as change:
        if liked and post and not like:
            LIKES.add(change, post, str(number))
            change.overwrite(in_own_list)
            Profile.adjust(change, number, Profile.likes, 1)
            notices.tell(change, [(post.author, Event(Kind.LIKE, number, post_id))])
        elif like and not liked:
            LIKES.remove(change, post, like)
            change.discard(in_own_list)
            Profile.adjust(change, number, Profile.likes, -1)
