"""A station's evening, against real Icecast: five tracks are logged once, and all else follows."""

import csv
import io
import json
import time

import feedparser
import pytest
from playwright.sync_api import expect

from chalicelib.cloud import clock
from chalicelib.media import encoding
from chalicelib.station import programs
from chalicelib.station.programs import recorder
from tests.support.clients import eventually
from tests.support.icecast import Icecast
from tests.support.loopback import Loopback
from tests.support.programs import make_program
from tests.support.reports import report
from tests.support.schedule import add_slot, local

pytestmark = pytest.mark.station(store="local", CALL_SIGN="KXYZ")

DAY = "2030-01-07"
DELAY_SECONDS = 1
TYPED = ["River Song", "Owl Light", "Frery", "Low Tide", "Last Train"]
PLAYED = ["River Song", "Owl Light", "Ferry", "Low Tide", "Last Train"]


@pytest.fixture
def hook(station, monkeypatch):
    """Somebody's webhook. The station's stream is on the air meanwhile."""
    monkeypatch.setattr(recorder, "STORE_SECONDS", 0.7)
    monkeypatch.setattr(recorder, "LOOK_SECONDS", 0.25)
    with Icecast() as icecast, Loopback({"*": (204, {}, b"")}) as receiver:
        stream = icecast.broadcast(seconds=150)
        station.configure(TRUSTED_HOSTS=f"{icecast.host},{receiver.host}", STREAM_URL=stream.url)
        yield receiver
    # So that no recorder outlives a test that failed.
    station.advance(8 * 3600)


def skip_to(station, shown):
    station.advance(max(local(f"{DAY} {shown}").timestamp() - clock.now(), 0))


def cross_the_hour(station, hour, shortname):
    """Nobody does anything: the one-minute schedule runs, and the clock goes on."""
    program = programs.get_named(shortname)

    def ours():
        return [r for r in programs.all_recordings() if r.program_id == program.id]

    skip_to(station, f"{hour - 1}:56:00")
    station.stack.tick()
    eventually(ours, 60)
    skip_to(station, f"{hour - 1}:59:40")
    station.stack.tick()
    eventually(lambda: any(run.pieces > 2 for run in ours()[0].runs), 60)
    skip_to(station, f"{hour}:00:00")
    time.sleep(DELAY_SECONDS)
    station.stack.tick()


def published(listener, shortname):
    """The one episode in the program's feed, as a podcast app reads it and as it is stored."""

    def items():
        time.sleep(0.3)
        return feedparser.parse(
            listener.get(f"/podcasts/programs/{shortname}/feed.xml").content
        ).entries

    [item] = eventually(items, 60)
    [episode] = programs.episodes_of(programs.get_named(shortname).id)
    return item, episode


def test_a_stations_evening(station, tabs, hook):
    station.travel_to(local(f"{DAY} 19:00"))
    director, dj, listener = station.admin, station.staff("dj"), station.client()
    for name in ("Night Owls", "Late Late"):
        make_program(dj, name)
    add_slot(director, "2029-12-31", "20:00-21:00", record=True)
    late = add_slot(director, "2029-12-31", "21:00-22:00", "late-late", record=True)
    director.ok("PATCH", "/api/v1/outlets", {"delaySeconds": DELAY_SECONDS})
    director.ok("POST", "/api/v1/webhooks", {"url": f"{hook.url}/plays"})
    station.settle()
    skip_to(station, "19:54")
    front, console = tabs.open("/"), tabs.open("/studio/console", dj)
    socket = listener.socket(**{"now-playing": 1})
    assert socket.receive(type="now-playing")["show"] is None

    cross_the_hour(station, 20, "night-owls")
    expect(front.locator("#on-air h2")).to_have_text("Night Owls")

    for number, title in enumerate(TYPED):
        words = {"artist": f"Band {number}", "title": title, "album": f"Album {number}"}
        for name, value in {**words, "label": "Small"}.items():
            console.locator(f"#freeform [name={name}]").fill(value)
        console.get_by_role("button", name="Log this play").click()
        expect(front.locator("#on-air h2")).to_have_text(title)
        socket.receive(lambda now, title=title: now["play"] and now["play"]["title"] == title)
    console.get_by_role("button", name="Edit Frery").click()
    console.get_by_role("dialog").get_by_label("Title").fill("Ferry")
    console.get_by_role("dialog").get_by_role("button", name="Save").click()

    expect(front.locator("#recent strong")).to_have_text(PLAYED[-2::-1])
    socket.receive(lambda now: [play["title"] for play in now["recent"]] == PLAYED[-2::-1])
    eventually(lambda: len(hook.seen) > len(TYPED))
    calls = [json.loads(call.body) for call in hook.seen]
    assert sorted((call["type"], call["play"]["title"]) for call in calls) == sorted(
        [("play.corrected", "Ferry"), *(("play.started", title) for title in TYPED)]
    )

    cross_the_hour(station, 21, "late-late")
    expect(front.locator("#on-air")).to_contain_text("Late Late")
    item, episode = published(listener, "night-owls")
    hours = [local(f"{DAY} {hour}:00").timestamp() + DELAY_SECONDS for hour in (20, 21)]
    assert [episode.start_time / 1000, episode.end_time / 1000] == hours

    entries = director.ok("GET", "/api/v1/airlog")["entries"][::-1]
    chapters = listener.ok("GET", item["podcast_chapters"]["url"])["chapters"]
    assert [c["title"] for c in chapters] == [f"Band {n} - {t}" for n, t in enumerate(PLAYED)]
    heard = [(entry["at"] - episode.start_time) / 1000 + DELAY_SECONDS for entry in entries]
    assert [chapter["startTime"] for chapter in chapters] == pytest.approx(heard, abs=0.01)
    sound = listener.get(item.enclosures[0].href).content
    assert encoding.seconds_in(io.BytesIO(sound)) > heard[-1]

    eventually(lambda: episode.id in listener.get("/").text)

    # The next show took over at the same instant, and is published when it is called off.
    director.ok("DELETE", f"{late}/{DAY}")
    _, following = published(listener, "late-late")
    assert following.start_time == episode.end_time
    assert not following.has_logged_tracks

    def column(name, position, **dialect):
        text = report(director, name, start=DAY, end=DAY).text
        return [row[position] for row in csv.reader(io.StringIO(text), **dialect)][1:]

    use = {"delimiter": "|", "quotechar": "^"}
    assert column("soundexchange", 3, **use) == [title.upper() for title in PLAYED]
    assert column("soundexchange", -1, **use) == ["1"] * 5
    assert column("npr", 0, delimiter="\t") == PLAYED
    assert sorted(column("top-30", 3)[:5]) == [f"Album {number}" for number in range(5)]
    chart = director.ok("GET", f"/api/v1/top-30?end={DAY}")
    assert [album["plays"] for album in chart["top"]] == [1] * 5
    playlist = director.get("/studio/api/playlist/report", params={"start": DAY, "end": DAY}).text
    assert [row["track"] for row in csv.DictReader(io.StringIO(playlist))] == PLAYED
