"""The studio: NextUp's accounts, crates, air log and traffic, and the pages that use them."""

from chalicelib.api.http import Door
from chalicelib.station.accounts import Right
from chalicelib.wiring._plan import Plan

NEXTUP = Door("/studio/api", "api.nextup", cors=True)


def wire(plan: Plan) -> None:
    api = plan.door(NEXTUP)
    api("POST /token", "sign_in.token", Right.PUBLIC)
    api("POST /user/change-password", "sign_in.change_password", Right.PUBLIC)
    api("POST /password-reset/request", "sign_in.request_reset", Right.PUBLIC)
    api("GET /password-reset/validate", "sign_in.validate_reset", Right.PUBLIC)
    api("POST /password-reset/reset", "sign_in.reset_password", Right.PUBLIC)
