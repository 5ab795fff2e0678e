"""The WebSocket API. It has no paths, so the query says which protocol a socket speaks."""

from chalicelib.api.sockets.protocol import SOCKET_PATHS, Handshake, Protocol

__all__ = ["SOCKET_PATHS", "Handshake", "Protocol"]
