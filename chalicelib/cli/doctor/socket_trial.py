"""Joining the default room over a real WebSocket."""

import asyncio
import json
import os
import ssl
from urllib.parse import urlencode

import aiohttp
import certifi

from chalicelib import logs
from chalicelib.cli.client import Client, Failed

_ROOM = "default"


def is_greeted(client: Client, seconds: float) -> bool:
    """Whether the room's state arrived. Raises unless the socket opens and answers a ping."""
    address = client.call("GET", "/api/status")["websocketUrl"]
    if address.endswith("/ws"):
        # One origin: the path that Blastoise's clients use, which CloudFront has to rewrite.
        url = f"{client.url.replace('http', 'ws', 1)}/api/channels/{_ROOM}/ws"
        headers = {"Cookie": client.cookie}
    else:
        ticket = client.call("POST", "/api/v1/ticket")["ticket"]
        url, headers = f"{address}?{urlencode({'room': _ROOM, 'ticket': ticket})}", {}
    heard: set[str] = set()
    where = url.partition("?")[0]
    try:
        asyncio.run(asyncio.wait_for(_listen(url, headers, client.origin, heard), seconds))
    except TimeoutError:
        pass
    except aiohttp.WSServerHandshakeError as error:
        raise Failed(f"{where} answered {error.status} and opened no socket.") from None
    except (aiohttp.ClientError, OSError, ValueError) as error:
        raise Failed(f"The socket at {where} failed: {logs.redact(str(error))}") from None
    if "pong" not in heard:
        raise Failed(f"The socket at {where} did not answer a ping.")
    return "state" in heard


async def _listen(url: str, headers: dict[str, str], origin: str, heard: set[str]) -> None:
    async with (
        aiohttp.ClientSession(trust_env=True, connector=_connector()) as session,
        session.ws_connect(url, headers=headers, origin=origin) as socket,
    ):
        await socket.send_json({"action": "ping"})
        async for frame in socket:
            match json.loads(frame.data) if frame.type is aiohttp.WSMsgType.TEXT else None:
                case {"type": "pong"}:
                    heard.add("pong")
                case {"channelId": _, "currentTimestamp": _}:
                    heard.add("state")
            if len(heard) == 2:
                return


def _connector() -> aiohttp.TCPConnector:
    # The authorities that `requests` trusts: Python on macOS often has none of its own.
    authorities = os.environ.get("REQUESTS_CA_BUNDLE") or certifi.where()
    return aiohttp.TCPConnector(ssl=ssl.create_default_context(cafile=authorities))
