"""`/api/user`: reading and changing user data."""

from collections.abc import Callable
from functools import partial

from chalicelib.api.http import Reply, Request, json_reply, whole_number
from chalicelib.api.openwhyd import dialect, login, replies, shapes
from chalicelib.api.openwhyd.parameters import Parameters
from chalicelib.api.openwhyd.shapes import Shape
from chalicelib.errors import Duplicate, Forbidden, Invalid, NotFound, StationError, Unauthenticated
from chalicelib.station import accounts, text
from chalicelib.station.accounts import Scope
from chalicelib.station.social import follows, indexing, people, pictures, preferences, profiles
from chalicelib.station.social.people import Person

# Changes one field. It returns the reply's part, or None for the whole user.
Setter = Callable[[Request, Parameters], Shape | None]


@dialect.refuses_with(200)
def act(request: Request, user: str = "") -> object:
    """Read a user by `id` or handle, or oneself; change one's own fields; or `action=delete`."""
    given = Parameters.of(request)
    named = user or given.text("id")
    if given.text("action") == "delete":
        account = dialect.member(request)
        if named and people.get(named).number != account.id:
            raise Forbidden("You can delete only your own account")
        dialect.protect_staff(request, "delete")
        accounts.delete_account(account.id)
        dialect.log_out(request)
        return {"ok": 1, "message": "Your account is deleted, with all that you posted."}
    fields = [field for field in _SETTERS if given.get(field) is not None]
    if fields and (request.method == "POST" or not named):
        return _change(request, given, fields)
    callback = replies.callback_of(request)
    try:
        shape = _read(request, given, named, private=not callback)
    except (NotFound, Unauthenticated) as error:
        shape = {"error": error.message}
    if callback:
        # Any page can load JSONP, so it never holds a private field.
        return Reply(replies.call(callback, shape) + b";", "application/javascript; charset=utf-8")
    return json_reply(shape)


@dialect.refuses_with(200)
def related(request: Request, user: str, relation: str) -> object:
    """All of a user's `subscribers` or `subscriptions`."""
    read = {"subscribers": follows.followers, "subscriptions": follows.following}.get(relation)
    if read is None:
        return replies.message("Nothing here", "There is nothing at this address.", 404)
    return shapes.people(read(people.get(user).number), dialect.viewer(request))


def _read(request: Request, given: Parameters, named: str, *, private: bool) -> Shape:
    if named:
        person = people.get(named)
    elif request.account:
        person = people.of(request.account)
    else:
        raise Unauthenticated("user not logged in")
    shape = shapes.own_user(person, request.user) if private and not named else shapes.user(person)
    return shape | _on_request(request, given, person)


def _on_request(request: Request, given: Parameters, person: Person) -> Shape:
    shape = shapes.follow_counts(person) if given.flag("includeSubscr") else {}
    if given.flag("countPosts"):
        shape["nbPosts"] = person.profile.posts
    if given.flag("countLikes"):
        shape["nbLikes"] = person.profile.likes
    if given.flag("isSubscr") and request.account:
        shape["isSubscribing"] = follows.find(request.account.id, person.number) is not None
    return shape


def _change(request: Request, given: Parameters, fields: list[str]) -> Shape:
    """A field that is refused leaves the others to apply."""
    number = dialect.member(request).id
    parts: list[Shape | None] = []
    for field in fields:
        try:
            parts.append(_SETTERS[field](request, given))
        except StationError as error:
            if not dialect.is_about_the_input(error):
                raise
            parts.append({"error": error.message})
    answer: Shape = {}
    if None in parts:
        account = accounts.get(number)
        answer = shapes.own_user(people.of(account), account)
    for part in parts:
        answer |= part or {}
    return answer


def _set_name(request: Request, given: Parameters) -> Shape | None:
    name = text.line(given.text("name"), "Your name", 100, required=True)
    if name == request.user.name:
        return {}
    accounts.rename(request.user.id, display_name=name)
    indexing.person_changed(request.user.id)
    return None


def _set_handle(request: Request, given: Parameters) -> Shape:
    handle = profiles.set_handle(request.user.id, given.text("handle"))
    account = accounts.get(request.user.id)
    user = shapes.own_user(people.of(account), account)
    return {"ok": 1, "user": user, "username": handle, "handle": handle}


def _set_email(request: Request, given: Parameters) -> Shape | None:
    email = login.checked_email(given.text("email"))
    if email == request.user.email:
        return None
    dialect.protect_staff(request, "change the email of")
    try:
        if accounts.by_email(email):
            raise Duplicate(email)
        accounts.change_email(request.user.id, email)
    except Duplicate:
        raise Duplicate("This email already belongs to another user") from None
    return None


def _set_password(request: Request, given: Parameters) -> None:
    dialect.protect_staff(request, "change the password of")
    new, old = login.checked_password(given.text("pwd")), given.text("oldPwd")
    try:
        account = accounts.change_password(
            request.user.username, old, new, request.address, login.SHORTEST_PASSWORD
        )
    except Unauthenticated:
        raise Invalid("Your current password is incorrect") from None
    # Every session has just ended, this one included.
    dialect.log_in(request, account, Scope.STATION)


def _set_picture(field: str, use: pictures.Use, request: Request, given: Parameters) -> None:
    path = given.text(field)
    profiles.set_picture(request.user.id, use, None if pictures.means_none(path) else path)


def _set_link(kind: str, request: Request, given: Parameters) -> None:
    profiles.set_link(request.user.id, kind, given.text(f"lnk_{kind}"))


def _set_twitter(request: Request, given: Parameters) -> None:
    """The station never calls Twitter, so it keeps neither token."""
    dialect.protect_staff(request, "change the linked logins of")
    twitter_id = text.line(given.text("twId"), "twId", 100)
    if twitter_id and not (given.text("twTok") and given.text("twSec")):
        raise Invalid("twId needs twTok and twSec with it")
    profiles.link_login(request.user.id, "twitter", twitter_id or None)


def _set_preferences(request: Request, given: Parameters) -> None:
    chosen = given.inner("pref")
    choices = {}
    for key in chosen.keys() & preferences.DEFAULTS.keys():
        # As a frequency, false would be 0, which is "at once".
        words = {"true": 1, "false": 0, "": 0} if key == "hideBkAd" else {}
        value = words.get(chosen.text(key), whole_number(chosen.text(key)))
        if value is None:
            raise Parameters.invalid(f"pref[{key}]")
        choices[key] = value
    preferences.choose(request.user.id, choices)


# The password comes before the handle, which it is checked under, and after all that asks how
# this session was opened.
_SETTERS: dict[str, Setter] = {
    "name": _set_name,
    "email": _set_email,
    "img": partial(_set_picture, "img", "avatar"),
    "cvrImg": partial(_set_picture, "cvrImg", "banner"),
    "bio": lambda request, given: profiles.set_bio(request.user.id, given.text("bio")),
    "loc": lambda request, given: profiles.set_location(request.user.id, given.text("loc")),
    **{f"lnk_{kind}": partial(_set_link, kind) for kind in profiles.LINKS},
    "twId": _set_twitter,
    "pref": _set_preferences,
    "pwd": _set_password,
    "handle": _set_handle,
}
