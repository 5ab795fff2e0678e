"""Editing one's own profile."""

from chalicelib.cloud import changes
from chalicelib.cloud.changes import Change
from chalicelib.errors import Duplicate
from chalicelib.station import accounts, text
from chalicelib.station.social import handles, pictures
from chalicelib.station.social.models import LinkedLogin, Profile

LINKS = ("home", "fb", "tw", "sc", "yt", "igrm")


def set_handle(number: int, handle: str) -> str:
    """The handle is the account's username, everywhere in the station."""
    handle = handles.clean(handle)
    try:
        accounts.rename(number, username=handle)
    except Duplicate:
        raise Duplicate("This username is taken by another user") from None
    return handle


def set_bio(number: int, bio: str) -> None:
    _set(number, bio=text.paragraphs(bio, "The bio", 1000))


def set_location(number: int, location: str) -> None:
    _set(number, location=text.line(location, "The location", 100))


@changes.retried
def set_link(number: int, kind: str, address: str) -> None:
    profile = Profile.of(number)
    links = profile.links | {kind: text.line(address, "A link", 500)}
    profile.links = {name: link for name, link in links.items() if link}
    changes.save(profile)


def set_picture(number: int, use: pictures.Use, upload: str | None) -> None:
    """The avatar or the banner. None removes it."""
    name = pictures.keep(number, upload, use) if upload else None
    previous = _set(number, **{use: name})[use]
    if previous and previous != name:
        pictures.discard(previous, use)


def set_lastfm(number: int, name: str | None, session_key: str | None) -> None:
    _set(number, lastfm_name=name, lastfm_key=session_key)


@changes.retried
def link_login(number: int, service: str, outside_id: str | None) -> None:
    """Tie a `facebook` or `twitter` account to this one alone. None unties it."""
    profile = Profile.of(number)
    previous = getattr(profile, f"{service}_id")
    if previous == outside_id:
        return
    with Change() as change:
        if outside_id:
            if holder_of(service, outside_id) is not None:
                raise Duplicate(f"This {service.title()} account is already linked to another user")
            change.save(LinkedLogin(*LinkedLogin.key_of(service, outside_id), number=number))
        if previous:
            change.discard(LinkedLogin(*LinkedLogin.key_of(service, previous)))
        setattr(profile, f"{service}_id", outside_id)
        change.save(profile)


def holder_of(service: str, outside_id: str) -> int | None:
    link = LinkedLogin.find(*LinkedLogin.key_of(service, outside_id))
    return link.number if link else None


@changes.retried
def _set(number: int, **values: str | None) -> dict[str, str | None]:
    """Returns the values that were replaced."""
    profile = Profile.of(number)
    previous = {name: getattr(profile, name) for name in values}
    for name, value in values.items():
        setattr(profile, name, value)
    changes.save(profile)
    return previous
