"""What the directors' pages need, and NextUp's API lacks."""

import msgspec

from chalicelib.api.http import Request
from chalicelib.api.nextup import traffic_shapes
from chalicelib.api.v1.accounts import describe
from chalicelib.errors import Duplicate, NotFound
from chalicelib.station import accounts, traffic
from chalicelib.station.accounts import Role


class Promotion(msgspec.Struct):
    login: str
    roles: list[Role] = []


def spots(request: Request) -> object:
    """Every spot in NextUp's shape, paused ones too, with its copy and its places in the week."""
    return [traffic_shapes.spot(spot, copy, scheduled=True) for spot, copy in traffic.all_spots()]


def promote(request: Request) -> object:
    """Make a member staff, by their username or confirmed email. A coordinator cannot list them."""
    body = request.parse(Promotion)
    member = accounts.by_login(body.login)
    # Anyone can sign up with someone else's address, so an unconfirmed one names nobody.
    if member is None or ("@" in body.login and not member.email_proved):
        raise NotFound("Nobody has that username or confirmed email.")
    if member.is_staff:
        raise Duplicate(f"{member.username} is already staff.")
    edit = accounts.AccountEdit(is_staff=True, roles=body.roles)
    return describe(accounts.edit_account(request.user, member.id, edit))
