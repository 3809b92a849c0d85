"""A real dashboard on loopback, and a person at a browser window."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urljoin

from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("RELCORE_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE = 60_000  # milliseconds; only a failing test waits so long
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    def __init__(self, workspace, *options, port=None):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._command = [sys.executable, "-m", "relcore", "dashboard", "--no-browser", "--port", str(self.port)]
        self._command += ["--workspace", str(workspace), *map(str, options)]

    def start(self):
        self.process = subprocess.Popen(self._command, stdout=subprocess.PIPE, text=True)
        assert self.url in self.process.stdout.readline()
        return self

    def kill(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    __enter__, __exit__ = start, kill


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM,
            args=["--disable-background-networking", "--disable-gpu", "--disable-software-rasterizer"],
        )


def new_profile(browser, width=1366, height=900, **look):
    profile = browser.new_context(viewport={"width": width, "height": height}, reduced_motion="reduce", **look)
    profile.set_default_timeout(PATIENCE)
    return profile


class Person:
    def __init__(self, profile, url):
        self.url, self.page, self.elsewhere = url, profile.new_page(), []
        self.page.on("request", self._note)

    def _note(self, request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:")):
            self.elsewhere.append(request.url)

    def settle(self):
        """Until the page has stayed idle for a moment."""
        self.page.wait_for_function(
            """since => {
                const idle = document.querySelector('[data-test-script-state=notRunning]')
                    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
                if (!idle || !(window.idleSince > since)) window.idleSince = Date.now();
                return Date.now() - window.idleSince > 250;
            }""",
            arg=self.page.evaluate("Date.now()"),
            polling=20,
        )
        assert not self.page.get_by_test_id("stException").count()

    def visit(self, path):
        self.page.goto(urljoin(self.url, path))
        self.page.locator(".rc-title, .rc-hero").first.wait_for()
        self.settle()

    def button(self, label):
        button, choice = (self.page.get_by_role(role, name=label, exact=True) for role in ("button", "radio"))
        return button.or_(choice).first

    def press(self, *labels):
        for label in labels:
            self.button(label).click()
            self.settle()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_role("textbox", name=label, exact=True)
        field.fill(text)
        field.blur()
        self.settle()

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def _heading_cells(self):
        return self.page.locator("[data-testid=stDataFrame] canvas th")

    def _column(self, heading):
        expect(self._heading_cells().filter(has_text=heading).first).to_be_attached()
        return [text.startswith(heading) for text in self._heading_cells().all_text_contents()].index(True)

    def cell(self, row, heading):
        """The grid is painted on a canvas, which holds a plain table for screen readers. Rows count from 1."""
        return self.page.get_by_test_id(f"glide-cell-{self._column(heading) + 1}-{row - 1}")

    def type_cell(self, row, heading, text):
        steps, grid, number = (
            self._column(heading),
            self.page.get_by_test_id("stDataFrame"),
            {"x": 55, "y": 20 + 31 * row},
        )
        grid.hover(position=number)  # it ignores a click that comes before it has seen the pointer
        expect(grid.get_by_test_id("stElementToolbar")).to_have_css("opacity", "1")
        grid.click(position=number)
        for step in range(steps + 1):
            expect(self.page.get_by_test_id(f"glide-cell-{step + 1}-{row - 1}")).to_be_focused()
            self.page.keyboard.press("ArrowRight" if step < steps else "Enter")
        editor = self.page.locator(".gdg-input")
        editor.fill(text)
        editor.press("Enter")
        expect(self.cell(row, heading)).to_have_text(text)
        self.settle()

    def add_row(self):
        self.page.get_by_test_id("stDataFrame").hover()
        self.press("Add row")

    def upload(self, path):
        self.page.locator("input[type=file]").last.set_input_files(path)
        self.settle()

    def paste_table(self, table, text):
        self.press(table, "Paste or upload")
        self.page.get_by_label("Paste cells from a spreadsheet").fill(text)
        self.press("Replace the table")
        self.page.keyboard.press("Escape")

    def run(self):
        self.press("Run")
        expect(self.page.locator(".rc-cards:not(.rc-stale)")).to_be_visible()
        expect(self.button("Run")).to_be_enabled()
        self.settle()

    def headline(self, label):
        return self.page.locator(".rc-card").filter(has=self.page.get_by_text(label, exact=True)).locator("b")

    def download(self, label, folder):
        with self.page.expect_download() as started:
            self.button(label).click()
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path
