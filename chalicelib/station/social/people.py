"""Members as the community sees them. A suspended or deleted account is nobody."""

from collections.abc import Iterable
from typing import NamedTuple

from chalicelib import parallel
from chalicelib.errors import NotFound
from chalicelib.station import accounts
from chalicelib.station.accounts import Account
from chalicelib.station.social import handles
from chalicelib.station.social.models import Profile, is_id

# The author of the samples has a profile and no account, so nobody can sign in as it.
DEMO = 0
_DEMO_ID = "de" + "0" * 22


class Person(NamedTuple):
    number: int
    # The account's 24 hex digits.
    id: str
    name: str
    handle: str | None
    profile: Profile


def of(account: Account) -> Person:
    return _person(account, Profile.of(account.id))


def find_many(numbers: Iterable[int]) -> dict[int, Person]:
    blanks = {number: Profile.blank(number) for number in set(numbers)}
    found, profiles = parallel.both(
        lambda: accounts.find_many(blanks),
        lambda: Profile.find_many(blank.key for blank in blanks.values()),
    )
    everyone = {
        number: _person(account, profiles.get(blanks[number].key, blanks[number]))
        for number, account in found.items()
        if account.active
    }
    if demo := profiles.get(Profile.blank(DEMO).key):
        everyone[DEMO] = Person(DEMO, _DEMO_ID, "Demo picks", None, demo)
    return everyone


def in_order(numbers: Iterable[int]) -> list[Person]:
    wanted = list(dict.fromkeys(numbers))
    found = find_many(wanted)
    return [found[number] for number in wanted if number in found]


def by_ids(person_ids: Iterable[str]) -> dict[str, Person]:
    """In the order asked for."""
    wanted = dict.fromkeys(filter(is_id, person_ids))
    found = in_order(map(accounts.number_in, wanted))
    return {person.id: person for person in found if person.id in wanted}


def find(id_or_handle: str) -> Person | None:
    if is_id(id_or_handle):
        return by_ids([id_or_handle]).get(id_or_handle)
    account = accounts.by_username(id_or_handle)
    return of(account) if account and account.active and handles.of(account) else None


def get(id_or_handle: str) -> Person:
    if person := find(id_or_handle):
        return person
    raise NotFound("user not found", code="no_user")


def _person(account: Account, profile: Profile) -> Person:
    return Person(account.id, account.hex_id, account.name, handles.of(account), profile)
