"""Guests live in their cookie alone, so no number of visitors or crawlers adds a row.

The cookie needs no signature: a guest may do nothing that a stranger may not, and a guest's
name and id come from the hash of a secret that only they hold.
"""

import hashlib
import re
import secrets

from chalicelib import settings
from chalicelib.cloud import clock
from chalicelib.station.accounts.models import FIRST_GUEST_ID, Account

PREFIX = "guest."
LIFETIME_SECONDS = 7 * 86400


def new_guest() -> tuple[Account, str]:
    """A guest, and the token that is that guest."""
    secret = secrets.token_hex(16)
    return _guest(secret), f"{PREFIX}{int(clock.now()) + LIFETIME_SECONDS}.{secret}"


def resume(token: str) -> Account | None:
    parts = re.fullmatch(r"guest\.([0-9]{1,12})\.([0-9a-f]{32})", token)
    if parts and int(parts[1]) > clock.now() and settings.current().allow_guests:
        return _guest(parts[2])
    return None


def _guest(secret: str) -> Account:
    digest = hashlib.sha256(secret.encode()).hexdigest()
    return Account(id=FIRST_GUEST_ID + int(digest[:12], 16), username=f"guest_{digest[:8]}")
