"""One person at one browser."""

import re
from pathlib import Path

from playwright.sync_api import expect

AXE = Path(__file__).parents[2] / "frontend/node_modules/axe-core/axe.min.js"
PHONE = {"width": 390, "height": 844}
DESKTOP = {"width": 1440, "height": 900}

_RUN_AXE = """async (runOnly) => (await axe.run({runOnly, resultTypes: ["violations"]})).violations
    .flatMap(({id, nodes}) => nodes.map(({html}) => `${id}: ${html}`))"""
_WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


class Visitor:
    def __init__(self, browser, url, screen):
        self.page = browser.new_page(
            base_url=url, viewport=screen, locale="en-GB", timezone_id="Europe/Kyiv"
        )
        #: The headings of a patient's result, from the top.
        self.verdicts = self.page.locator(".verdict h2")
        self.problems = []
        self.requested = []
        # Chromium logs every refused request as an error. This one asks who is logged in.
        self._expected = {(401, "/me")}
        self._url, self._offline = url, False
        self.page.on("console", self._logged)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", self._asked)

    def expect_refusal(self, status, path_end):
        self._expected.add((status, path_end))

    def expect_lost_requests(self):
        self._offline = True

    def _logged(self, message):
        if self._offline and "Failed to load resource: net::ERR_" in message.text:
            return
        expected = any(
            f"status of {status}" in message.text
            and message.location["url"].partition("?")[0].endswith(path_end)
            for status, path_end in self._expected
        )
        if message.type in ("error", "warning") and not expected:
            self.problems.append(f"{message.text} at {message.location['url']}")

    def _asked(self, request):
        self.requested.append(request.url)
        if not request.url.startswith((f"{self._url}/", "data:", "blob:")):
            self.problems.append(f"a request to another host: {request.url}")

    def log_in(self, login):
        self.fill({"E-mail address": login.email, "Password": login.password})
        self.press("Log in")
        expect(self.link("Account")).to_be_visible()

    def heading(self, name):
        return self.page.get_by_role("heading", name=name, exact=True)

    def link(self, name):
        return self.page.get_by_role("link", name=name, exact=True)

    def picture(self, name_start):
        return self.page.get_by_role("img", name=re.compile(f"^{name_start}"))

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).fill(value)

    def tick(self, label):
        self.within_dialog().get_by_label(label, exact=True).check()

    def within_dialog(self):
        """The open dialog, or else the page."""
        dialog = self.page.get_by_role("dialog")
        return dialog if dialog.count() else self.page

    def press(self, name):
        self.within_dialog().get_by_role("button", name=name, exact=True).click()

    def sees(self, text):
        expect(self.page.get_by_role("main")).to_contain_text(text)

    def send(self, content, name="recording.csv", button="Send a recording"):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files(as_file(content, name))

    def check_accessibility(self):
        """No WCAG 2.2 AA violation that axe can find, light or dark, and no sideways scrolling."""
        expect(self.page.locator(".spinner")).to_have_count(0)
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(AXE.read_text())  # The page's policy would refuse a script tag.
        assert self.page.evaluate(_RUN_AXE, _WCAG_22_AA) == []
        self.page.emulate_media(color_scheme="dark")
        assert self.page.evaluate(_RUN_AXE, {"type": "rule", "values": ["color-contrast"]}) == []
        self.page.emulate_media(color_scheme="light")
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def as_file(content, name="recording.csv"):
    return {"name": name, "mimeType": "text/csv", "buffer": content}
