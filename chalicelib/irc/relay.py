"""A thread that holds the announce socket open, and hands each announcement to the bot once."""

from __future__ import annotations

import json
import logging
import random
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import websocket

from . import lines
from .client import Client, StationError

# API Gateway drops a socket that is silent for ten minutes.
PING_SECONDS = 240.0
PATIENCE_SECONDS = 20.0
FIRST_WAIT_SECONDS = 1.0
LONGEST_WAIT_SECONDS = 60.0
_GLANCE_SECONDS = 0.5
_REFUSED = 4001


class Relay(threading.Thread):
    """It is subscribed only while `can_speak`, so what the bot misses off IRC is resumed too."""

    def __init__(
        self,
        client: Callable[[], Client],
        name: str,
        say: Callable[[str], None],
        can_speak: Callable[[], bool],
        log: logging.Logger,
    ) -> None:
        super().__init__(name="weekly-relay", daemon=True)
        self._client, self._client_id, self._log = client, name, log
        self._say, self._can_speak = say, can_speak
        self._stopping = threading.Event()
        self._wait = FIRST_WAIT_SECONDS
        self._last_id: int | None = None
        self._said: deque[int] = deque(maxlen=200)

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.is_set():
            try:
                if not self._can_speak():
                    self._stopping.wait(_GLANCE_SECONDS)
                    continue
                self._listen()
            except (StationError, OSError, websocket.WebSocketException) as error:
                self._log.warning("The announce socket is down: %s", error)
            except Exception:
                self._log.exception("The announce relay failed, and will start again")
            self._stopping.wait(self._wait * random.uniform(0.75, 1.25))
            self._wait = min(self._wait * 2, LONGEST_WAIT_SECONDS)

    def _listen(self) -> None:
        # Asked for each time, so that a corrected setting needs no restart.
        client = self._client()
        socket = websocket.create_connection(
            client.socket_url(), timeout=PATIENCE_SECONDS, suppress_origin=True
        )
        try:
            socket.settimeout(_GLANCE_SECONDS)
            subscription = {
                "type": "subscribe",
                "token": client.token,
                "role": "bot",
                "client_id": self._client_id,
                "plays": client.every_play,
                "resume": True,
                "last_id": self._last_id,
            }
            socket.send(json.dumps(subscription))
            self._converse(socket)
        finally:
            socket.close(timeout=1)

    def _converse(self, socket: websocket.WebSocket) -> None:
        heard_at = time.monotonic()
        asked_at: float | None = heard_at
        while True:
            try:
                text = socket.recv()
            except websocket.WebSocketTimeoutException:
                text = None
            now = time.monotonic()
            if text == "" or self._stopping.is_set() or not self._can_speak():
                return
            if text:
                heard_at, asked_at = now, None
                self._take(json.loads(text))
            elif asked_at is not None and now - asked_at > PATIENCE_SECONDS:
                raise StationError("The station has stopped answering.")
            elif asked_at is None and now - heard_at > PING_SECONDS:
                asked_at = now
                socket.send(json.dumps({"action": "ping"}))

    def _take(self, message: dict[str, Any]) -> None:
        kind = message.get("type")
        if kind == "announce":
            self._announce(message.get("id"), message["message"])
        elif kind == "subscribed":
            self._last_id = max(self._last_id or 0, message["last_id"])
        elif kind == "error":
            if message.get("code") == _REFUSED:
                self._wait = LONGEST_WAIT_SECONDS
                raise StationError("The station refused the token. It must be NTR_ADMIN_TOKEN.")
            raise StationError(str(message.get("message")))
        if kind in {"subscribed", "status"}:
            self._wait = FIRST_WAIT_SECONDS

    def _announce(self, announcement_id: int | None, text: str) -> None:
        if announcement_id in self._said:
            return
        self._say(lines.fit(text))
        if announcement_id is not None:
            self._said.append(announcement_id)
            self._last_id = max(self._last_id or 0, announcement_id)
