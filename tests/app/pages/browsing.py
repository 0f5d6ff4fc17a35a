"""A visitor in a real browser, who notes everything that a page should never do."""

import re
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import expect

EXAMPLES = Path(__file__).parents[3] / "examples"
PATIENCE_MS = 45_000
PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 900}
MARKUP = '<img src=x onerror="alert(1)">'

_REPORT_VIOLATIONS = """
addEventListener("securitypolicyviolation", (event) =>
  console.error(`policy violation: ${event.violatedDirective}`));
"""
_CUT_OFF = """
() => [document.documentElement, ...document.querySelectorAll(".scroll, .card")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1)
  .map((box) => box.innerText.slice(0, 40))
"""
_KEY_TOWARDS = """
(control) => {
  if (control === document.activeElement) return null;
  const place = document.activeElement.compareDocumentPosition(control);
  return place & Node.DOCUMENT_POSITION_PRECEDING ? "Shift+Tab" : "Tab";
}
"""
_UNLABELLED = """
() => [...document.querySelectorAll("input, select, textarea, button")]
  .filter((control) => !control.labels.length && !control.ariaLabel && !control.textContent)
  .map((control) => control.outerHTML)
"""


class Visitor:
    """One browser profile with one tab. `faults` must be empty when the test ends."""

    def __init__(self, browser, address, **options):
        self.faults, self.addresses, self._tolerated = [], [], []
        self.context = browser.new_context(**options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.add_init_script(_REPORT_VIOLATIONS)
        server = re.escape(f"http://{urlsplit(address).netloc}/")
        self.context.route(re.compile(f"^(?!(blob:)?{server})"), self._stop_stray)
        self.page = self.context.new_page()
        self.page.on("console", self._note_console)
        self.page.on("pageerror", lambda error: self.faults.append(f"uncaught: {error}"))
        self.page.on("request", lambda request: self.addresses.append(request.url))
        self.page.goto(address)

    def tolerate(self, *failures):
        """The browser logs every refused request as an error, also one that a test provokes."""
        self._tolerated += map(str, failures)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def card(self, title):
        return self.page.get_by_role("region", name=title, exact=True)

    def unfold(self, summary):
        self.page.get_by_text(summary, exact=True).click()

    def see(self, title):
        expect(self.card(title)).to_be_visible()
        return self.card(title)

    def rows(self, table):
        rows = self.page.get_by_role("table", name=table, exact=True).locator("tbody tr")
        expect(rows.first).to_be_visible()
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.innerText))")

    def problem_at(self, control):
        """The error that the page has tied to this control."""
        expect(control).to_have_attribute("aria-invalid", "true")
        problem = self.page.locator(f"#{control.get_attribute('aria-errormessage')}")
        expect(problem).to_be_visible()
        return problem.inner_text()

    def download(self, name):
        with self.page.expect_download() as started:
            self.press(name)
        return started.value.path().read_bytes()

    def figures(self, title):
        """The headline numbers of a card, by their names."""
        figures = self.see(title).locator(".figures > div").all_inner_texts()
        return dict(figure.splitlines()[:2] for figure in figures)

    def link_of(self, bidder):
        return self.field(f"Link of {bidder}").input_value()

    def words_of_a_sale(self, selector):
        text = " ".join(self.page.locator(selector).all_inner_texts())
        assert text
        return re.findall(r"(?i)\b(?:bid\w*|reserve\w*|revenue|seller|\w*sold|welfare)\b", text)

    def tab_to(self, control):
        """Go forwards or backwards, as someone who sees the page would."""
        expect(control).to_be_visible()
        for _ in range(120):
            key = control.evaluate(_KEY_TOWARDS)
            if key is None:
                return
            self.page.keyboard.press(key)
        raise AssertionError(f"the Tab key never reaches {control}")

    def key_answer(self, label, key):
        self.tab_to(self.field(label))
        self.page.keyboard.press(key)

    def key_press(self, name):
        self.tab_to(self.button(name))
        self.page.keyboard.press("Enter")

    def key_open(self, summary):
        self.tab_to(self.page.get_by_text(summary, exact=True))
        self.page.keyboard.press("Enter")

    def key_type(self, label, text):
        self.key_answer(label, "ControlOrMeta+a")
        self.page.keyboard.type(text)

    def key_file(self, label, path):
        with self.page.expect_file_chooser() as opened:
            self.key_answer(label, "Space")
        opened.value.set_files(path)

    def check_layout(self):
        assert self.page.evaluate(_CUT_OFF) == []
        assert self.page.evaluate(_UNLABELLED) == []

    def _stop_stray(self, route):
        self.faults.append(f"request to {route.request.url}")
        route.abort()

    def _note_console(self, message):
        text = message.text
        provoked = text.startswith("Failed to load") and any(f in text for f in self._tolerated)
        if message.type == "error" and not provoked:
            self.faults.append(f"console: {text} at {message.location['url']}")
