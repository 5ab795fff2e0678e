"""JSON calls to a service whose address the operator chose, so that it needs no guard."""

from typing import Any

import requests

from chalicelib.errors import Unavailable
from chalicelib.outside.fetcher import USER_AGENT

_SECONDS = 8


def ask(service: str, method: str, url: str, parameters: dict[str, str]) -> dict[str, Any]:
    """The answer, which may be the service's own refusal."""
    query, form = (parameters, None) if method == "GET" else (None, parameters)
    try:
        with requests.Session() as session:
            session.trust_env = False
            session.headers["User-Agent"] = USER_AGENT
            reply = session.request(
                method, url, params=query, data=form, timeout=_SECONDS, allow_redirects=False
            )
        answer = reply.json() if reply.status_code < 500 else None
    except (requests.RequestException, ValueError):
        # Its message would hold the URL, and so the token.
        answer = None
    if not isinstance(answer, dict):
        raise Unavailable(f"{service} is not answering. Try again later.")
    return answer
