"""Where a request comes from: its address, its site, and its cookies."""

import hashlib
import hmac
import ipaddress
from collections.abc import Mapping
from urllib.parse import urlsplit

from chalicelib import settings

EDGE_HEADER = "x-stationhouse-edge"


def address_of(source_ip: str, headers: Mapping[str, str]) -> str:
    """The caller's address. CloudFront's word is taken only beside the key that it alone has."""
    expected = settings.current().edge_key_hash
    given = hashlib.sha256(headers.get(EDGE_HEADER, "").encode(errors="replace")).hexdigest()
    if expected and hmac.compare_digest(given, expected):
        viewer = headers.get("cloudfront-viewer-address", "").rpartition(":")[0].strip("[]")
        source_ip = viewer or source_ip
    try:
        address = ipaddress.ip_address(source_ip)
    except ValueError:
        return source_ip
    if address.version == 4:
        return str(address)
    # One subscriber has a whole /64, and could otherwise dodge every limit.
    return str(address.ipv4_mapped or ipaddress.ip_network((address, 64), strict=False)[0])


def is_foreign(headers: Mapping[str, str]) -> bool:
    """Whether a browser says that another site's page made this request."""
    if origin := headers.get("origin"):
        try:
            same_host = urlsplit(origin).netloc == headers.get("host", "-")
        except ValueError:
            return True
        return not (same_host or origin == settings.current().origin)
    return headers.get("sec-fetch-site") in {"cross-site", "same-site"}


def is_embedded(headers: Mapping[str, str]) -> bool:
    """Whether a browser says that it wants this as a picture, sound or frame of some page."""
    return headers.get("sec-fetch-dest", "empty") not in {"empty", "document"}


def cookies_of(headers: Mapping[str, str]) -> dict[str, str]:
    # Not `http.cookies`, which drops the whole header at the first thing that it dislikes.
    pairs = (part.strip().partition("=") for part in headers.get("cookie", "").split(";"))
    return {name: value for name, _, value in reversed(list(pairs)) if value}
