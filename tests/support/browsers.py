"""Chromium, on an origin that is not secure, as at a venue."""

import os
import shutil
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

from competition.signin.keys import sign_in_path

HOST = "fieldjudge.test"
PHONE, TABLET, LAPTOP, PROJECTOR = (390, 844), (820, 1180), (1366, 900), (1920, 1080)
HOW_TO_GET_CHROMIUM = (
    "The browser tests need Chromium. Install it (sudo apt-get install chromium), or name it in FIELDJUDGE_CHROMIUM."
)
_PATIENCE_MS = 1000 * int(os.environ.get("FIELDJUDGE_PATIENCE_S", 60))
# The headless shell has no windows to draw, and is a third faster.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_FLAGS = (
    f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    # Each device would unpack the 20 MB of the Chinese font anew.
    "--disable-remote-fonts",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def find_chromium():
    given = os.environ.get("FIELDJUDGE_CHROMIUM")
    return next(filter(None, map(shutil.which, [given] if given else _NAMES)), None)


@contextmanager
def chromium(path):
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        yield browser
        browser.close()


class Devices:
    """Fails the test if any page threw an error, broke the content policy, or asked another host for anything."""

    def __init__(self, browser, server):
        self._browser = browser
        self._origin = f"http://{HOST}:{server.port}"
        self._contexts = []
        self._faults = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for context in self._contexts:
            context.close()
        assert not self._faults

    def visit(self, path, person=None, size=TABLET, language="en"):
        context = self._browser.new_context(
            base_url=self._origin,
            viewport={"width": size[0], "height": size[1]},
            has_touch=size in (PHONE, TABLET),
            locale="zh-CN" if language == "zh" else "en-GB",
        )
        self._contexts.append(context)
        context.set_default_timeout(_PATIENCE_MS)
        context.on("weberror", lambda fault: self._faults.append(str(fault.error)))
        context.on("console", self._read_console)
        context.on("request", self._check_host)
        if person is not None:
            signing_in = context.new_page()
            # A judge would land on the entry page, and be counted as one more tablet.
            signing_in.goto(f"{sign_in_path(person)}?next=/static/icon.svg")
            signing_in.close()
        page = context.new_page()
        page.goto(path)
        return page

    def _read_console(self, message):
        if "Content Security Policy" in message.text:
            self._faults.append(message.text)

    def _check_host(self, request):
        if request.url.startswith("http") and not request.url.startswith(self._origin):
            self._faults.append(f"asked for {request.url}")
