"""A tab that people take turns at, and what is checked of every view in it."""

import hashlib
import itertools
from collections import Counter
from contextlib import suppress
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

import playwright.sync_api

from chalicelib.station import accounts
from chalicelib.web.sitemap import SITEMAP
from tests.support import browser
from tests.support.clients import eventually

LOOKS = list(itertools.product(("phone", "desktop"), ("dark", "light")))
# Both widths and both schemes, in two views.
OPPOSITE_LOOKS = [LOOKS[0], LOOKS[-1]]
_VIEWPORTS = {"phone": browser.PHONE, "desktop": browser.DESKTOP}
_RULES_OF_COLOUR = ["color-contrast", "link-in-text-block"]
_PROBE = Path(__file__).with_name("probe.js")
# Pages that the router cannot swap in, or that the sitemap does not hold.
_APART = ("/widget/", "/weekly/")
# It describes JSON and statuses.
_TECHNICAL = "/reference"


class Findings:
    """What all the walkers have seen."""

    def __init__(self):
        self.problems = {}
        self.counts = Counter()
        self.reached = set()
        # The same markup, with the same styles, gives axe-core the same result.
        self.audited = set()

    def add(self, other):
        self.problems |= other.problems
        self.counts += other.counts
        self.reached |= other.reached

    def unreached(self):
        return {page.path for page in SITEMAP.pages} - self.reached

    def report(self):
        return [f"{what} ({where})" for what, where in self.problems.items()]


class Walker:
    """`looks()` gives the widths and schemes at which to check the next page."""

    def __init__(self, chromium, station, findings, looks, dialog_looks=()):
        self.findings, self.looks, self.base = findings, looks, station.url
        self.dialog_looks = dialog_looks
        self.person = self.account = self.path = self._look = None
        self._tabs = browser.Tabs(chromium, station.url)
        self.page = self._tabs.new_page(accept_downloads=False)
        self.page.add_init_script(path=_PROBE)
        self.page.on("response", self._note_reply)
        self.page.on("filechooser", lambda _: None)
        self._wear((looks() or LOOKS)[-1])

    def become(self, person):
        """Start afresh, but for the browser's cache."""
        self.person, self.path = person, "/sign-in"
        self.account = accounts.find(person.client.id) if person.client.id else None
        self.page.goto(f"{self.base}/robots.txt")
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
        browser.sign_in(self.page.context, person.client)
        self.page.goto(self.base + self.path)
        self.settle()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._note_script_errors()
        self._tabs.close()

    def ask(self, question, *arguments):
        return self.page.evaluate(f"(given) => walk.{question}(...given)", list(arguments))

    def note(self, problem, path=None):
        where = f"{self.person.kind}, {' '.join(self._look)}"
        self.findings.problems.setdefault(f"{shape_of(path or self.path)}: {problem}", where)

    def may_open(self, path):
        page = page_at(path)
        return page is None or accounts.allows(self.account, page.right)

    def here(self):
        return self.page.url.removeprefix(self.base)

    def go(self, path):
        is_apart = path.startswith(_APART) or self.path.startswith(_APART)
        self.path = path
        if is_apart:
            self.page.goto(self.base + path)
        else:
            self.ask("follow", self.base + path)
        self.settle()

    def settle(self):
        def ask_once():
            # It fails while the browser is going to another document.
            with suppress(playwright.sync_api.Error):
                return [self.ask("settles")]

        if eventually(ask_once, 60) != [True]:
            self.note("it never stops loading")

    def inspect(self, looks=None):
        """Check what is on show, at each width and in each scheme."""
        if self.path.partition("?")[0] != _TECHNICAL:
            for text in self.ask("rawText"):
                self.note(f"raw text: {text}")
        markup = hashlib.sha256(self.ask("front").encode()).digest()
        # The look that is on comes first, which saves a change.
        for look in sorted(self.looks() if looks is None else looks, key=self._look.__ne__):
            self.findings.counts["views"] += 1
            if self._is_first(markup, look):
                self._audit(look, is_recoloured=not self._is_first(markup, look[0]))
        self._note_script_errors()

    def _is_first(self, markup, look):
        """The menu around the markup is the same on all of one person's pages."""
        keys = {(markup, look), (self.person.kind, look)}
        is_first = not keys <= self.findings.audited
        self.findings.audited |= keys
        return is_first

    def _audit(self, look, is_recoloured):
        self.findings.counts["audits"] += 1
        self._wear(look)
        if browser.overflows_sideways(self.page):
            self.note("it overflows sideways")
        rules = _RULES_OF_COLOUR if is_recoloured else None
        for violation in browser.accessibility_violations(self.page, rules):
            self.note(violation)

    def _wear(self, look):
        if look != self._look:
            self._look = width, scheme = look
            self.page.set_viewport_size(_VIEWPORTS[width])
            self.page.emulate_media(color_scheme=scheme)

    def _note_reply(self, reply):
        # The probe hears of fetches, and the walker asks about pages.
        if reply.status >= 400 and reply.request.resource_type not in {"fetch", "document"}:
            self.note(f"{urlsplit(reply.url).path} gave {reply.status}")

    def _note_script_errors(self):
        while self._tabs.problems:
            self.note(f"script error: {self._tabs.problems.pop()}")


def page_at(path):
    matched = SITEMAP.match("/" + unquote(urlsplit(path).path).strip("/"))
    return matched and matched[0]


def shape_of(path):
    """What two addresses share when they show the same kind of thing."""
    parts, page = urlsplit(path), page_at(path)
    if page is None:
        return parts.path
    pattern = page.path.replace("{section}", parts.path.rpartition("/")[2])
    return "?".join([pattern, *sorted(parse_qs(parts.query))])
