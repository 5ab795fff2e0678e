"""Listing users, and granting them permissions."""

from typing import Annotated, Literal

import msgspec

from chalicelib.api.http import Request, id_in_path
from chalicelib.station import accounts


class Permission(msgspec.Struct, rename="camel"):
    resource_type: Literal["channel", "global"]
    permission: Annotated[str, msgspec.Meta(pattern=r"\A[a-z_-]{1,32}\Z")]
    resource_id: Annotated[str, msgspec.Meta(max_length=64)] | None = None


def users(request: Request) -> object:
    """Every account. Guests are never listed."""
    return [
        {
            "id": account.id,
            "username": account.username,
            "is_admin": account.is_admin,
            "is_guest": False,
            "created_at": account.created_at,
        }
        for account in accounts.everyone()
    ]


def grant(request: Request, user_id: str) -> object:
    """Grant a permission, on one channel or on all."""
    accounts.grant(request.user, id_in_path(user_id, "User"), _permission(request))
    return {"success": True}


def revoke(request: Request, user_id: str) -> object:
    """Revoke a permission."""
    accounts.revoke(request.user, id_in_path(user_id, "User"), _permission(request))
    return {"success": True}


def _permission(request: Request) -> accounts.Grant:
    body = request.parse(Permission)
    return accounts.Grant(body.resource_type, body.resource_id or None, body.permission)
