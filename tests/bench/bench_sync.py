"""How far apart two browsers' audio is: our player, and Blastoise's rule in the same run."""

import tempfile
import time
from bisect import bisect_right
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from tests.bench import Figure, percentile
from tests.bench.slow_link import SlowLink
from tests.support import browser
from tests.support.audio import add_track
from tests.support.station import Station

HERE = Path(__file__).parent
TRACK_SECONDS = 20
RUN_SECONDS = 100
WARM_UP_SECONDS = 3
# Seconds into the run. None cuts every socket.
EVENTS = {
    24: ("seek", {"timestamp": 11}),
    45: None,
    58: ("seek", {"timestamp": 1}),
    84: ("jump", {"index": 5}),
}
WRONG_CLOCK = "{ const real = Date.now; Date.now = () => real() + 47_000; }"


def open_listener(chromium, link, *, baseline, wrong_clock):
    page = chromium.new_context().new_page()
    page.add_init_script(path=HERE / "sync_probe.js")
    if wrong_clock:
        page.add_init_script(WRONG_CLOCK)
    page.goto(link.url + ("/api/status" if baseline else "/rooms"), wait_until="commit")
    if baseline:
        page.wait_for_load_state()
        page.add_script_tag(path=HERE / "sync_baseline.js")
    return page


def distances(probes, ids):
    """Milliseconds apart at each of the first browser's samples, silences included."""
    mine, theirs = (probe["samples"] for probe in probes)
    times = [sample[0] for sample in theirs]
    begin = max(mine[0][0], times[0]) + WARM_UP_SECONDS

    def place(sample, at):
        taken, track, position, rate = sample
        return ids.index(track) * TRACK_SECONDS + position + (at - taken) * rate

    return [
        abs(place(sample, at) - place(theirs[bisect_right(times, at) - 1], at)) * 1000
        for sample in mine
        if begin <= (at := sample[0]) <= times[-1]
    ]


def play_the_script(station, page):
    """Returns when each control was sent."""
    started, controls = time.time(), []
    for second in range(RUN_SECONDS):
        page.wait_for_timeout(max(started + second - time.time(), 0) * 1000)
        if second % 60 == 0:
            station.stack.tick()
        if second in EVENTS and EVENTS[second] is None:
            station.stack.sockets.cut_all()
        elif second in EVENTS:
            controls.append(time.time())
            station.admin.ok(
                "POST", f"/api/channels/default/{EVENTS[second][0]}", EVENTS[second][1]
            )
    return controls


def run():
    with (
        tempfile.TemporaryDirectory() as folder,
        Station(Path(folder), "local") as station,
        sync_playwright() as playwright,
    ):
        ids = [
            add_track(station, station.admin, seconds=TRACK_SECONDS, frequency=220 + 40 * number)
            for number in range(8)
        ]
        station.admin.ok("POST", "/api/channels/default/jump", {"index": 0})
        chromiums = [
            browser.launch(playwright, "--autoplay-policy=no-user-gesture-required")
            for _ in range(2)
        ]
        port = urlsplit(station.url).port
        pages = [
            open_listener(chromiums[n % 2], SlowLink(port, n), baseline=n > 1, wrong_clock=n % 2)
            for n in range(4)
        ]
        controls = play_the_script(station, pages[0])
        probes = [page.evaluate("probe") for page in pages]
        for chromium in chromiums:
            chromium.close()

    ours, baseline = distances(probes[:2], ids), distances(probes[2:], ids)
    yield Figure("Our player: distance, median", percentile(ours, 50), "ms")
    yield Figure("Our player: distance, p95", percentile(ours, 95), "ms", at_most=30)
    yield Figure("Blastoise's rule: distance, median", percentile(baseline, 50), "ms")
    yield Figure("Blastoise's rule: distance, p95", percentile(baseline, 95), "ms")
    stutters = [
        at
        for probe in probes[:2]
        for at in probe["interruptions"]
        if not any(0 <= at - control < 1.5 for control in controls)
    ]
    yield Figure("Our player: seeks or stalls that nobody asked for", len(stutters), "", at_most=0)
    changes = [abs(s[3] - 1) * 100 for probe in probes[:2] for s in probe["samples"] if s[3]]
    yield Figure("Our player: change of speed, p95", percentile(changes, 95), "%")
    yield Figure("Our player: change of speed, largest", max(changes), "%")
