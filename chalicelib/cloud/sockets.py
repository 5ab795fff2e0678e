"""Posting to and closing API Gateway's WebSocket connections.

A message to a crowd is one call per recipient, and a botocore client spends about a millisecond
of CPU on each. So these two calls are signed by botocore but sent straight through urllib3.
"""

from collections.abc import Callable
from functools import cache
from typing import Any
from urllib.parse import quote

import urllib3
from botocore.auth import SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.httpsession import get_cert_path

from chalicelib import logs
from chalicelib.cloud import clients

# API Gateway's frames hold 32 KB.
MAX_MESSAGE_BYTES = 32_000
GONE = 410

# Takes the method, the endpoint, the connection's id and the body; returns the HTTP status.
Transport = Callable[[str, str, str, bytes], int]


def endpoint_of(request_context: dict[str, Any]) -> str:
    """Where to manage a connection, from the context of any of its events."""
    return f"https://{request_context['domainName']}/{request_context['stage']}"


def post(endpoint: str, connection_id: str, data: bytes) -> bool:
    """False when the connection is gone, or has not finished opening."""
    return _manage("POST", endpoint, connection_id, data)


def close(endpoint: str, connection_id: str) -> bool:
    return _manage("DELETE", endpoint, connection_id, b"")


def over_https(method: str, endpoint: str, connection_id: str, data: bytes) -> int:
    url = f"{endpoint}/@connections/{quote(connection_id, safe='')}"
    request = AWSRequest(method, url, data=data)
    SigV4Auth(clients.credentials(), "execute-api", clients.region()).add_auth(request)
    try:
        reply = _pool().urlopen(method, url, body=data, headers=dict(request.headers))
    except urllib3.exceptions.HTTPError as error:
        logs.warning("aws_unreachable", call="manage_connection", detail=str(error))
        raise clients.AwsError(type(error).__name__, {}) from error
    return reply.status


# The local gateway puts itself here.
transport: Transport = over_https


def _manage(method: str, endpoint: str, connection_id: str, data: bytes) -> bool:
    status = transport(method, endpoint, connection_id, data)
    if status >= 300 and status != GONE:
        logs.warning("aws_refused", call="manage_connection", code=status)
        raise clients.AwsError(str(status), {})
    return status != GONE


@cache
def _pool() -> urllib3.PoolManager:
    return urllib3.PoolManager(
        maxsize=clients.POOL_SIZE,
        timeout=2,
        ca_certs=get_cert_path(True),
        retries=urllib3.Retry(
            2,
            allowed_methods=None,
            status_forcelist=(429, 500, 502, 503, 504),
            backoff_factor=0.05,
            raise_on_status=False,
        ),
    )
