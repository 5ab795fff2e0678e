"""Real Chromium."""

from pathlib import Path

from playwright.sync_api import expect

from tests.support import tools

PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1360, "height": 860}
AXE = Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js"

_QUIET = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    # Whatever a page links to, a test reaches this machine only.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]

expect.set_options(timeout=20_000)


def launch(playwright, *flags):
    path = tools.find_program("chromium", "chromium-browser", "google-chrome")
    if not path and not Path(playwright.chromium.executable_path).exists():
        tools.unavailable("Chromium")
    return playwright.chromium.launch(executable_path=path, args=[*_QUIET, *flags])


class Tabs:
    """Opens each page as a separate browser would, and collects what goes wrong in them."""

    def __init__(self, browser, base_url):
        self.browser, self.base_url = browser, base_url
        self.problems = []
        self._contexts = []

    def open(self, path="/", signed_in_as=None, viewport=DESKTOP, **options):
        context = self.browser.new_context(viewport=viewport, **options)
        self._contexts.append(context)
        for cookie in signed_in_as.cookies if signed_in_as else ():
            context.add_cookies(
                [
                    {
                        "name": cookie.name,
                        "value": cookie.value,
                        "domain": "127.0.0.1",
                        "path": cookie.path,
                    }
                ]
            )
        page = context.new_page()
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("console", self._note)
        page.goto(self.base_url + path)
        wait_until_ready(page)
        return page

    def close(self):
        for context in self._contexts:
            context.close()

    def _note(self, message):
        # Chromium reports every refusal by the API as an error, even those that pages expect.
        expected = ("Failed to load resource", "WebSocket connection to")
        if message.type == "error" and not message.text.startswith(expected):
            self.problems.append(message.text)


def wait_until_ready(page):
    """Until the page's script has taken over."""
    page.wait_for_selector("main[data-ready]", state="attached")


def accessibility_violations(page):
    if not AXE.exists():
        tools.unavailable("axe-core, from `npm ci`")
    page.evaluate(AXE.read_text())
    found = page.evaluate("axe.run().then((result) => result.violations)")
    return [f"{v['id']}: {[node['html'][:120] for node in v['nodes'][:3]]}" for v in found]


def overflows_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
