"""Posting to and closing API Gateway's WebSocket connections."""

from typing import Any

from chalicelib.cloud import clients

# API Gateway's frames hold 32 KB.
MAX_MESSAGE_BYTES = 32_000


def endpoint_of(request_context: dict[str, Any]) -> str:
    """Where to manage a connection, from the context of any of its events."""
    return f"https://{request_context['domainName']}/{request_context['stage']}"


def post(endpoint: str, connection_id: str, data: bytes) -> bool:
    """False when the connection is gone, or has not finished opening."""
    return _manage("post_to_connection", endpoint, ConnectionId=connection_id, Data=data)


def close(endpoint: str, connection_id: str) -> bool:
    return _manage("delete_connection", endpoint, ConnectionId=connection_id)


def _manage(operation: str, endpoint: str, **parameters: Any) -> bool:
    gone = ("GoneException",)
    try:
        clients.call(
            "apigatewaymanagementapi", operation, endpoint=endpoint, expected=gone, **parameters
        )
    except clients.AwsError as error:
        if error.code in gone:
            return False
        raise
    return True
