"""The client id or token that every function shares.

SoundCloud grants 50 tokens in 12 hours, and a refresh token works once, so one function at a time
may renew. The record is in the table that backups leave out.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from pynamodb.attributes import UnicodeAttribute

from chalicelib.cloud import changes, clock
from chalicelib.cloud.attributes import Integer
from chalicelib.cloud.records import Record
from chalicelib.cloud.tables import Conflict, Table
from chalicelib.outside.soundcloud.wire import Wire

# Longer than one call to SoundCloud, and short enough for a request to outwait a dead holder.
_LEASE_SECONDS = 12


class Grant(NamedTuple):
    key: str
    seconds: int
    refresh_token: str = ""


class Access(Record):
    TABLE = Table.LIVE
    value = UnicodeAttribute(default="")
    refresh_token = UnicodeAttribute(default="")
    good_until = Integer(default=0)
    renewing_until = Integer(default=0)


def shared_key(wire: Wire, owner: str, obtain: Callable[[str], Grant], refused: str = "") -> str:
    """A key other than the `refused` one, if there is one. `obtain` gets the refresh token."""
    name = f"soundcloud#{hashlib.sha256(owner.encode()).hexdigest()[:32]}"
    while True:
        access = Access.find(name) or Access(name)
        if access.good_until > clock.now() and access.value != refused:
            return access.value
        if access.renewing_until <= clock.now():
            access.renewing_until = int(clock.now()) + _LEASE_SECONDS
            with suppress(Conflict):
                changes.save(access)
                return _renew(access, obtain)
        clock.sleep(min(wire.seconds_left(), 0.2))


def _renew(access: Access, obtain: Callable[[str], Grant]) -> str:
    try:
        access.value, seconds, access.refresh_token = obtain(access.refresh_token)
        access.good_until = int(clock.now()) + seconds
    finally:
        access.renewing_until = 0
        changes.overwrite(access)
    return access.value
