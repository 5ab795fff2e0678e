"""Secret settings: the environment variable if it is set, else SSM."""

import os
from functools import lru_cache

from chalicelib import settings
from chalicelib.cloud import clients, clock
from chalicelib.errors import SetupError

SIGNING_KEY = "STATIONHOUSE_SIGNING_KEY"
ADMIN_PASSWORD = "STATIONHOUSE_ADMIN_PASSWORD"
NAMES = (
    SIGNING_KEY,
    "STATIONHOUSE_SOUNDCLOUD_CLIENT_SECRET",
    "STATIONHOUSE_FACEBOOK_APP_SECRET",
    "STATIONHOUSE_LASTFM_SECRET",
    "NTR_ADMIN_TOKEN",
    "NTR_WEB_PASSWORD",
    "NTR_SECRET_KEY",
)

_REREAD_SECONDS = 300


def read(name: str) -> str:
    """The secret, or "" when it is not set."""
    path = settings.current().secrets_path
    if name in os.environ or not path:
        return os.environ.get(name, "")
    return _stored(f"{path}/{name}", int(clock.now() // _REREAD_SECONDS))


def signing_key() -> str:
    """The station's own key for signing tokens and links."""
    if key := read(SIGNING_KEY):
        return key
    raise SetupError("The station has no signing key. Run `stationhouse deploy` again.")


@lru_cache(maxsize=32)
def _stored(parameter: str, _period: int) -> str:
    missing = ("ParameterNotFound",)
    try:
        reply = clients.call(
            "ssm", "get_parameter", expected=missing, Name=parameter, WithDecryption=True
        )
    except clients.AwsError as error:
        if error.code in missing:
            return ""
        raise
    return str(reply["Parameter"]["Value"])
