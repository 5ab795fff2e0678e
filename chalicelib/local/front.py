"""The listening ports, and which gateway each request is for.

Plainly there is one origin, as behind CloudFront. Like the bare AWS URLs, the API sits under a
stage prefix, and sockets and objects have another host: here, a second port.
"""

import asyncio
import errno
import ipaddress
import os
import re
import socket
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from urllib.parse import unquote, urlsplit

from aiohttp import web

from chalicelib import settings
from chalicelib.api.sockets import SOCKET_PATHS
from chalicelib.errors import SetupError
from chalicelib.local import object_gateway
from chalicelib.local.object_gateway import ObjectGateway
from chalicelib.local.rest_gateway import STAGE, RestGateway, gateway_error
from chalicelib.local.socket_gateway import SocketGateway

Handler = Callable[[web.BaseRequest], Awaitable[web.StreamResponse]]

_SOCKET_PATH = re.compile("|".join(path.replace("*", "([^/]+)") for path in SOCKET_PATHS))


class Ports:
    """Bound before anything else starts, because the settings need their numbers."""

    def __init__(self, host: str, port: int, *, like_aws: bool) -> None:
        self.main = _listen(host, port)
        self.second = _listen(host, port and port + 1) if like_aws else None
        shown = "127.0.0.1" if host in {"0.0.0.0", "::"} else host  # noqa: S104
        self._host = f"[{shown}]" if ":" in shown else shown

    def environment(self) -> dict[str, str]:
        """The settings that say where the station is."""
        main = f"http://{self._host}:{self.main.getsockname()[1]}"
        if self.second is None:
            return {
                "STATIONHOUSE_BASE_URL": main,
                "STATIONHOUSE_OBJECTS_URL": object_gateway.PREFIX,
            }
        second = f"{self._host}:{self.second.getsockname()[1]}"
        return {
            "STATIONHOUSE_BASE_URL": f"{main}/{STAGE}",
            "STATIONHOUSE_SOCKET_URL": f"ws://{second}/{STAGE}",
            "STATIONHOUSE_OBJECTS_URL": f"http://{second}{object_gateway.PREFIX}",
        }


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            raise SetupError(f"Port {port} is in use. Choose another with --port.") from None
        cause = os.strerror(code) if code and code > 0 else "no such address"
        raise SetupError(f"Cannot listen on {host} port {port}: {cause}.") from None


class Front:
    def __init__(
        self, ports: Ports, rest: RestGateway, sockets: SocketGateway, objects: ObjectGateway
    ) -> None:
        self._ports, self._rest, self._sockets, self._objects = ports, rest, sockets, objects
        self._stopping: Future[None] = Future()
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve()), daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._sockets.cut_all()
        self._stopping.set_result(None)
        self._thread.join(5)

    async def _serve(self) -> None:
        main, second = self._ports.main, self._ports.second
        sites = [(main, self._one_origin)]
        if second:
            sites = [(main, self._bare_api), (second, self._other_hosts)]
        runners = []
        for port, handler in sites:
            server = web.Server(_checking_host(handler), access_log=None, auto_decompress=False)
            runners.append(web.ServerRunner(server, shutdown_timeout=0.2))
            await runners[-1].setup()
            await web.SockSite(runners[-1], port, backlog=1024).start()
        await asyncio.wrap_future(self._stopping)
        for runner in runners:
            await runner.cleanup()

    async def _one_origin(self, request: web.BaseRequest) -> web.StreamResponse:
        path = request.rel_url.raw_path
        if path.startswith(f"{object_gateway.PREFIX}/"):
            return await self._objects.handle(request)
        if found := _SOCKET_PATH.fullmatch(path):
            return await self._sockets.handle(request, found[1] and unquote(found[1]))
        return await self._rest.handle(request, path)

    async def _bare_api(self, request: web.BaseRequest) -> web.StreamResponse:
        stage, _, path = request.rel_url.raw_path[1:].partition("/")
        if stage != STAGE:
            return gateway_error(403, "Forbidden")
        return await self._rest.handle(request, f"/{path}")

    async def _other_hosts(self, request: web.BaseRequest) -> web.StreamResponse:
        path = request.rel_url.raw_path
        if path.startswith(f"{object_gateway.PREFIX}/"):
            return await self._objects.handle(request)
        if path.rstrip("/") != f"/{STAGE}":
            return gateway_error(403, "Forbidden")
        return await self._sockets.handle(request, None)


def _checking_host(handler: Handler) -> Handler:
    """Refuse a name that is not ours: a web page could point its own at this machine."""

    async def checked(request: web.BaseRequest) -> web.StreamResponse:
        if _is_our_host(request.headers.get("Host", "localhost")):
            return await handler(request)
        return gateway_error(403, "To use this host name, set STATIONHOUSE_BASE_URL to it.")

    return checked


def _is_our_host(header: str) -> bool:
    try:
        name = urlsplit(f"//{header}").hostname or ""
        if name not in {"localhost", urlsplit(settings.current().base_url).hostname}:
            ipaddress.ip_address(name)
    except ValueError:
        return False
    return True
