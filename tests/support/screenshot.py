"""Remakes the README's picture from the demo: `python -m tests.support.screenshot`."""

import io
import tempfile

from PIL import Image
from playwright.sync_api import sync_playwright

from chalicelib.local import project
from tests.support import browser
from tests.support.served import serving

with (
    tempfile.TemporaryDirectory() as data,
    serving(data, "--demo") as (_, client),
    sync_playwright() as playwright,
):
    for username in ("admin", "demo"):
        client.ok("POST", "/api/auth/signup", {"username": username, "password": "x" * 12})
    tabs = browser.Tabs(browser.launch(playwright), client.base_url)
    page = tabs.open("/rooms", client, {"width": 1360, "height": 760}, color_scheme="dark")
    page.wait_for_timeout(6000)
    picture = Image.open(io.BytesIO(page.screenshot()))
    picture.convert("RGB").save(project.root() / "docs/screenshot.jpg", quality=85)
