"""Real HTTP and WebSocket clients, aimed at a running station."""

import json
import time
from urllib.parse import urlencode

import requests
from websockets.sync.client import connect

PATIENCE_SECONDS = 20


def eventually(check, seconds=PATIENCE_SECONDS):
    """The first truthy result of `check`."""
    deadline, pause = time.monotonic() + seconds, 0.004
    while not (result := check()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)
        pause = min(pause * 1.5, 0.02)
    return result


class Client(requests.Session):
    """Takes paths such as `/api/status`, and keeps its cookies."""

    # Set for a client that is signed in.
    id = username = password = email = None

    def __init__(self, base_url):
        super().__init__()
        self.base_url = base_url
        self.trust_env = False
        self.sockets = []

    def request(self, method, url, **options):
        options.setdefault("timeout", 60)
        return super().request(method, self.base_url + url if url[0] == "/" else url, **options)

    def ok(self, method, path, body=None, **options):
        """The JSON of a call that has to succeed."""
        reply = self.request(method, path, json=body, **options)
        assert reply.ok, f"{method} {path} gave {reply.status_code}: {reply.text[:500]}"
        return reply.json()

    def socket(self, path="/ws", headers=None, **query):
        """A socket by path and cookie, or where the station has another host for it, by ticket."""
        url = self.ok("GET", "/api/status")["websocketUrl"]
        if url.endswith("/ws"):
            url = url.removesuffix("/ws") + path
            cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
            headers = {**({"Cookie": cookie} if cookie else {}), **(headers or {})}
        elif self.cookies:
            query["ticket"] = self.ok("POST", "/api/v1/ticket")["ticket"]
        self.sockets.append(Socket(f"{url}?{urlencode(query)}".rstrip("?"), headers))
        return self.sockets[-1]

    def close(self):
        for socket in self.sockets:
            socket.close()
        super().close()


class Socket:
    def __init__(self, url, headers=None):
        self.connection = connect(
            url, additional_headers=headers, proxy=None, close_timeout=1, max_queue=None
        ).__enter__()

    def send(self, **message):
        self.connection.send(json.dumps(message))

    def receive(self, matching=lambda _: True, **fields):
        """The next message that has these fields and passes `matching`; others are skipped."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            message = json.loads(self.connection.recv(max(deadline - time.monotonic(), 0.001)))
            if all(message.get(k, ...) == v for k, v in fields.items()) and matching(message):
                return message

    def drain(self):
        """Everything sent so far. A ping goes round to be sure that it has all arrived."""
        self.send(action="ping")
        return list(iter(lambda: None if (m := self.receive()).get("type") == "pong" else m, None))

    def close_code(self):
        """Wait for the station to close the socket."""
        eventually(lambda: self.connection.close_code)
        return self.connection.close_code

    def close(self):
        self.connection.close()
