"""No route answers nonsense with a 500: wrong types, odd text, huge numbers, deep nesting.

Field names are borrowed from each handler's own module, and ids from the demo, so that the
nonsense gets past the first check.
"""

import inspect
import json
import os
import random
import re
import sys
from collections import defaultdict
from functools import cache
from urllib.parse import quote

import pytest

from chalicelib import lazy, wiring
from chalicelib.outside import guard
from chalicelib.station import accounts, demo
from chalicelib.station.limits import Limit

ATTEMPTS_PER_ROUTE = 8
TEXTS = [
    *("", " ", "x", "0", "1", "-1", "1e999", "NaN", "null", "true", "9" * 30, "٣", "²", "%", "%zz"),
    *("a\x00b", "a\r\nb", "\u202e𝕏\ufeff", "İß", "../..", "{0}", "<b>", "=1+1", "é" * 1500),
    *(
        "[]",
        "{}",
        "2026-02-30",
        "0001-01-01",
        "9999-12-31T23:59:59Z",
        "http://[",
        "a@b.c",
        "f" * 24,
    ),
]
VALUES = [
    *TEXTS,
    *(None, True, 0, 1, -1, 1.5, 1e308, 2**63, -(2**63), 10**40, 253402300800000),
    *([], [None], [[]], [1, "x"], ["Album", "x"], [-1, 2**70], {}, {"id": {}}, {"name": None}),
    json.loads("[" * 30 + "]" * 30),
]
SECRETS = {"NTR_ADMIN_TOKEN": "t" * 32, "SOUNDCLOUD_URL": "http://127.0.0.1:9"}


@cache
def names_in(module):
    """The words that a module quotes or declares as fields, also in camel case."""
    source = inspect.getsource(sys.modules[module])
    words = re.findall(r"""["']([A-Za-z_][\w\[\]]{1,24})["']""", source)
    fields = re.findall(r"^    (\w+): ", source, re.MULTILINE)
    camel = [re.sub("_(.)", lambda letter: letter[1].upper(), name) for name in fields]
    return sorted({*words, *fields, *camel, "name"})


def ids_in(value, found):
    if isinstance(value, dict):
        for key, inner in value.items():
            if re.search("(^|_)id$|Id$|shortname", key) and isinstance(inner, str | int):
                found.setdefault(str(inner))
            ids_in(inner, found)
    elif isinstance(value, list):
        for inner in value[:2]:
            ids_in(inner, found)


def filled(path, choose):
    return re.sub(r"\{(\w+)\+?\}", lambda name: quote(choose(name[1]), safe=""), path)


def real_ids(client, routes):
    """For each path variable, values that a GET with it finds."""
    seen, known = {"1": None}, defaultdict(list)
    reads = [r.path for r in routes if r.method == "GET" and not r.writes and "+" not in r.path]
    for path in sorted(reads, key=lambda path: path.count("{")):
        names = re.findall(r"\{(\w+)\}", path)
        if len(names) > 1:
            continue
        for value in (known[names[0]] or list(seen)[:40]) if names else [""]:
            reply = client.get(filled(path, lambda _, value=value: value), allow_redirects=False)
            if reply.ok and reply.text[:1] in {"[", "{"} and "error" not in reply.text[:12]:
                ids_in(reply.json(), seen)
                if names:
                    known[names[0]] = [value]
                break
    return known, list(seen)


def send_nonsense(client, route, known, ids, chance):
    module = lazy.resolve(f"{route.door.package}.{route.handler}").__module__
    names = names_in(module)

    def pick(pool):
        return chance.choice(chance.choice([pool, pool, ["x", "1"], ids]))

    def fields(pool, most):
        count = chance.randint(0, min(len(names), most))
        return {name: pick(pool) for name in chance.sample(names, count)}

    def path_value(name):
        is_real = known[name] and route.method != "DELETE" and chance.random() < 0.8
        return known[name][0] if is_real else pick(TEXTS).strip(".") or "-"

    body = chance.choice(
        [
            {"json": fields(VALUES, 4)},
            {"json": fields(VALUES, 30)},
            {"json": chance.choice(VALUES)},
            {"data": fields(TEXTS, 30)},
        ]
    )
    query = {name: text[:100] for name, text in fields(TEXTS, 12).items()}
    options = {} if route.method in {"GET", "HEAD"} else body
    path = filled(route.path, path_value)
    reply = client.request(route.method, path, params=query, allow_redirects=False, **options)
    return reply, f"{route.method} {path[:80]} {query} {options}"[:600]


def unreachable(*_):
    raise OSError


@pytest.mark.station(store="local", PODCAST_RATE_LIMIT=0, **SECRETS)
def test_nonsense_is_never_a_500(station, monkeypatch):
    monkeypatch.setattr(guard, "connect", unreachable)
    monkeypatch.setattr(Limit, "used", lambda *_: 0)
    monkeypatch.setattr(Limit, "count", lambda *_: 0)
    demo.fill()
    station.settle()
    client, routes = station.admin, wiring.load().routes
    client.ok("PATCH", "/api/v1/me", {"email": "admin@example.org"})
    client.ok("POST", "/api/v1/email", {"token": station.mailed_token("admin@example.org")})
    known, ids = real_ids(client, routes)
    failures = []
    for route in sorted(routes, key=lambda route: route.method == "DELETE"):
        chance = random.Random(f"{route.method} {route.path} {request_seed()}")
        # The last route may have signed us out.
        client.cookies.clear()
        client.cookies.set("blastoise_session", accounts.start_session(accounts.get(client.id)))
        for _ in range(ATTEMPTS_PER_ROUTE):
            reply, sent = send_nonsense(client, route, known, ids, chance)
            if crashes := station.take_crashes():
                failures.append(f"{sent}\n{crashes[0]['traceback'][-500:]}")
            elif reply.status_code == 500:
                failures.append(sent)
    station.settle()
    refused_by_aws = [line for line in station.log if line["event"] == "aws_refused"]
    assert not failures, "\n".join(failures)
    assert refused_by_aws == []


def request_seed():
    """Set NONSENSE_SEED to try other nonsense."""
    return os.environ.get("NONSENSE_SEED", "")
