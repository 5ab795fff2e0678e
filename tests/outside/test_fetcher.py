import gzip
import importlib
import itertools
import time

import pytest

from chalicelib import settings
from chalicelib.errors import Invalid, TooLarge
from chalicelib.outside import fetcher, guard
from tests.support.loopback import Loopback


@pytest.fixture
def site(monkeypatch):
    with Loopback({"/page": (200, {}, "hello")}) as server:
        monkeypatch.setenv("STATIONHOUSE_TRUSTED_HOSTS", server.host)
        settings.current.cache_clear()
        yield server
    settings.current.cache_clear()


def test_which_addresses_are_public():
    private = """127.0.0.1 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1
        255.255.255.255 ::1 :: fe80::1%eth0 fc00::1 fec0::1 ff02::1 ::ffff:127.0.0.1 ::10.0.0.1
        64:ff9b::10.0.0.1 2002:7f00:1::"""
    assert [address for address in private.split() if guard.is_public(address)] == []
    assert all(map(guard.is_public, ["93.184.216.34", "2606:2800:220:1::", "::ffff:93.184.216.34"]))


def test_trust_is_by_name_or_address_and_may_name_a_port():
    assert guard.permits("Icecast.lan", "10.0.0.5", 8000, ["icecast.lan"])
    assert guard.permits("icecast.lan", "10.0.0.5", 8000, ["10.0.0.5:8000"])
    assert not guard.permits("icecast.lan", "10.0.0.5", 22, ["10.0.0.5:8000", "other.lan"])


@pytest.mark.parametrize(
    "url", ["", "file:///x", "ftp://h/", "http://", "http://[", "http://h:99999/", "http://h/\r\nx"]
)
def test_only_web_addresses_are_taken(url):
    with pytest.raises(Invalid):
        guard.parse_url(url)


def test_redirects_are_followed_and_each_is_guarded(site):
    with Loopback({"*": (200, {}, "private")}) as untrusted:
        site.routes["/moved"] = 302, {"Location": "/page"}, b""
        site.routes["/away"] = 302, {"Location": untrusted.url}, b""
        site.routes["/loop"] = 302, {"Location": "/loop"}, b""
        fetched = fetcher.fetch(f"{site.url}/moved", max_bytes=100)
        assert (fetched.url, fetched.body) == (f"{site.url}/page", b"hello")
        by_name = f"http://localhost:{untrusted.server_port}"
        for url in (untrusted.url, by_name, by_name.replace("http", "https"), f"{site.url}/away"):
            with pytest.raises(guard.RefusedAddress):
                fetcher.fetch(url, max_bytes=100)
        assert untrusted.seen == []
    with pytest.raises(Invalid, match="too many"):
        fetcher.fetch(f"{site.url}/loop", max_bytes=100)


def test_size_is_capped_after_decompression(site):
    site.routes["/endless"] = 200, {}, itertools.repeat(b"x" * 1000)
    site.routes["/packed"] = 200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(10**7))
    for path in ("/endless", "/packed"):
        with pytest.raises(TooLarge):
            fetcher.fetch(site.url + path, max_bytes=100_000)


def test_a_dripping_server_is_cut_off(site):
    site.routes["/drip"] = 200, {}, (time.sleep(0.02) or b"x" for _ in itertools.count())
    with pytest.raises(fetcher.FetchFailed, match="took more than"):
        fetcher.fetch(f"{site.url}/drip", max_bytes=10**6, seconds=0.2)


def test_failures_are_explained(site):
    with pytest.raises(fetcher.FetchFailed, match="answered 404"):
        fetcher.fetch(f"{site.url}/missing", max_bytes=100)
    site.routes["/cut"] = 200, {"Content-Length": 50}, b"short"
    with pytest.raises(fetcher.FetchFailed, match="broke off"):
        fetcher.fetch(f"{site.url}/cut", max_bytes=100)
    fetcher.fetch(f"{site.url}/page", max_bytes=100, post=b"sent")
    assert (site.seen[-1].method, site.seen[-1].body) == ("POST", b"sent")


def test_it_works_in_a_process_that_has_imported_yt_dlp(site):
    importlib.import_module("yt_dlp")
    assert fetcher.fetch(f"{site.url}/page", max_bytes=100).body == b"hello"
