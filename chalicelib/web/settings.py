"""The Settings page, and its list of what a new station still lacks."""

from typing import NamedTuple
from zoneinfo import available_timezones

from chalicelib import parallel, settings
from chalicelib.api.http import Request
from chalicelib.station import accounts, demo, identity


class Step(NamedTuple):
    done: bool
    what: str
    # Where to go to do it, when that is another page.
    path: str = ""


def page(request: Request) -> dict[str, object]:
    chosen = identity.reread()
    fixed = {name: identity.fixed_by(name) for name in settings.choosable()}
    is_set = {name for name in fixed if fixed[name] or chosen.get(name)}
    staff, has_demo = parallel.both(accounts.staff, demo.is_present)
    steps = [
        Step({"name", "timezone"} <= is_set, "Name the station and set its time zone"),
        Step("stream_url" in is_set, "Add the live stream"),
        Step(
            request.user.email_proved, "Confirm your email, in case of a lost password", "/account"
        ),
        Step(len(staff) > 1, "Add your volunteers", "/admin"),
        *([Step(False, "Remove the demo", "/admin")] if has_demo else []),
    ]
    zones = {zone for zone in available_timezones() if "/" in zone and "Etc" not in zone}
    return {
        "fixed": fixed,
        "steps": steps,
        "zones": sorted(zones | {"UTC", settings.current().timezone}),
        "zone_is_default": "timezone" not in is_set,
    }
