"""What several of Teal's routes take from a request."""

from typing import Any

from chalicelib.api.http import Request
from chalicelib.errors import Invalid, Unauthenticated
from chalicelib.station.accounts import Account


def as_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Invalid("Expected a JSON object")
    return value


def caller_or_denied(request: Request) -> Account:
    if request.account is None:
        raise Unauthenticated("Sign in to do this.", code="denied")
    return request.account
