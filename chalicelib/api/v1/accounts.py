"""Other people's accounts, for coordinators and admins."""

import msgspec

from chalicelib.api.http import Request, id_in_path, json_reply
from chalicelib.station import accounts
from chalicelib.station.accounts import Account, Role


class NewStaff(msgspec.Struct, rename="camel"):
    email: str
    first_name: str
    last_name: str
    dj_name: str = ""
    roles: list[Role] = []


def index(request: Request) -> object:
    """Everyone for an admin; the staff for a coordinator."""
    return [describe(account) for account in accounts.visible_to(request.user)]


def create_staff(request: Request) -> object:
    """Make a staff account with a temporary password."""
    fields = msgspec.structs.asdict(request.parse(NewStaff))
    account, password = accounts.create_staff(request.user, **fields)
    return json_reply({**describe(account), "temporaryPassword": password}, 201)


def edit(request: Request, account_id: str) -> object:
    """Promote, demote, deactivate, or change names, roles or email."""
    wanted = request.parse(accounts.AccountEdit)
    return describe(accounts.edit_account(request.user, id_in_path(account_id, "User"), wanted))


def describe(account: Account) -> dict[str, object]:
    """Private fields included."""
    return {
        "id": account.id,
        "hexId": account.hex_id,
        "username": account.username,
        "displayName": account.display_name,
        "firstName": account.first_name,
        "lastName": account.last_name,
        "djName": account.dj_name,
        "email": account.email,
        "emailProved": account.email_proved,
        "pendingEmail": account.pending_email,
        "isAdmin": account.is_admin,
        "isStaff": account.is_staff,
        "roles": account.roles,
        "active": account.active,
        "passwordChangeDue": account.must_change_password or account.needs_staff_password,
        "permissions": [
            {
                "resourceType": grant.resource_type,
                "resourceId": grant.resource_id,
                "permission": grant.permission,
            }
            for grant in account.grants
        ],
        "createdAt": account.created_at,
    }
