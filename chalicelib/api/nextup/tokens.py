"""The JWT that NextUp's clients hold. They read its `user` claim; we trust only its id."""

import hmac

import jwt

from chalicelib.api.nextup import keys
from chalicelib.cloud import clock, secrets
from chalicelib.station import accounts
from chalicelib.station.accounts import Account

LIFETIME_SECONDS = 6 * 3600


def issue(account: Account) -> str:
    now = int(clock.now())
    user = {
        "entityKey": keys.user(account.id),
        "email": account.email,
        "roles": account.roles,
        "first_name": account.first_name or account.name,
        "last_name": account.last_name,
        "is_superuser": account.is_admin,
    }
    claims = {"iat": now, "exp": now + LIFETIME_SECONDS, "user": user, "epoch": account.epoch}
    return jwt.encode(claims, _signing_key(), "HS256")


def holder(token: str) -> Account | None:
    """The account as it is stored now, if the token still opens it."""
    if not token.isascii():
        return None
    try:
        # PyJWT would read the time for itself.
        claims = jwt.decode(
            token, _signing_key(), ["HS256"], {"verify_exp": False, "verify_iat": False}
        )
    except jwt.InvalidTokenError:
        return None
    if claims["exp"] <= clock.now():
        return None
    account = accounts.find(int(claims["user"]["entityKey"]["id"]))
    return account if account and account.accepts(claims["epoch"]) else None


def _signing_key() -> bytes:
    """Derived, so that nothing else the station signs can pass for one of these."""
    return hmac.digest(secrets.signing_key().encode(), b"studio token", "sha256")
