"""Start the dashboard on loopback, and drive it as a user would."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from tests.sources.downloads.stand_in import addresses

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 90_000
QUIET_FLAGS = [
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
    # No name resolves, so nothing can leave this computer.
    *("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"),
    # Emulating a graphics card costs more than the pages do.
    *("--disable-gpu", "--disable-software-rasterizer"),
]
expect.set_options(timeout=PATIENCE)


def find_browser():
    """The browser named in MATCORR_BROWSER, or else a Chromium or Chrome on the PATH."""
    names = [os.environ.get("MATCORR_BROWSER", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def serve(
    command=(sys.executable, "-m", "matcorr_app"),
    *,
    folder=ROOT,
    environment=None,
    log=None,
    flags=("--no-saving",),
    port=None,
):
    """Yields the address and the process."""
    port = port or free_port()
    url = f"http://127.0.0.1:{port}"
    # Unless a test brings a stand-in, a download asks the dashboard's own address and never a real service.
    cache = tempfile.TemporaryDirectory()
    server = subprocess.Popen(
        [*command, "--port", str(port), "--no-browser", *flags],
        cwd=folder,
        env=os.environ
        | addresses(f"{url}/no-service")
        | {"MATCORR_CACHE_DIR": cache.name, "MATCORR_DATA_DIR": f"{cache.name}/data"}
        | (environment or {}),
        stdout=log or subprocess.DEVNULL,
        stderr=subprocess.STDOUT,
    )
    try:
        _wait_until_up(url, server)
        yield url, server
    finally:
        server.kill()
        server.wait()
        cache.cleanup()


def _wait_until_up(url, server):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(PATIENCE // 100):
        assert server.poll() is None, "the server stopped"
        try:
            direct.open(f"{url}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.1)
    raise TimeoutError("the server did not start")


class Tab:
    """One browser session. It records any request that is not for the server."""

    def __init__(self, browser, url, *, width=1280, height=900, scheme="light", context=None):
        self.url, self.remote_requests = url, []
        self.context = context or browser.new_context(
            viewport={"width": width, "height": height}, color_scheme=scheme, reduced_motion="reduce"
        )
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.page.on("request", self._record)
        self.main, self.sidebar = self.page.get_by_test_id("stMain"), self.page.get_by_test_id("stSidebar")

    def open(self, path=""):
        """A cold load, which starts a new session."""
        self.page.goto(f"{self.url}/{path}")
        expect(self.main.locator("h1")).to_be_visible()
        return self.settle()

    def go(self, title):
        """Follow a sidebar link, which keeps the session."""
        self.sidebar.get_by_role("link", name=title).click()
        expect(self.main.locator("h1")).to_have_text(title)
        return self.settle()

    def settle(self):
        """Wait until the page has been idle for a moment, since one run can start another."""
        self.page.evaluate("window.idleSince = null")
        self.page.wait_for_function(
            """() => {
                const busy = !document.querySelector('[data-test-script-state="notRunning"]')
                    || document.querySelector('[data-testid="stSkeleton"]');
                window.idleSince = busy ? null : window.idleSince ?? performance.now();
                return !busy && performance.now() - window.idleSince > 400;
            }""",
            polling=50,
        )
        return self

    def click(self, text):
        self.page.get_by_text(text, exact=True).filter(visible=True).first.click()
        return self.settle()

    def pick(self, label, option):
        """Choose from, or type into, a select box or a multiselect."""
        box = self.page.get_by_role("combobox", name=label).filter(visible=True).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option").filter(has_text=option).last.click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def upload(self, *paths):
        self.main.get_by_test_id("stFileUploader").filter(visible=True).locator("input").first.set_input_files(paths)
        self.page.wait_for_timeout(500)
        return self.settle()

    def download(self, key):
        """Click the download button with this key. Returns the file's name and bytes."""
        with self.page.expect_download() as started:
            self.page.locator(f".st-key-{key} button").filter(visible=True).click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def errors(self):
        found = self.page.locator('[data-testid="stAlertContentError"], [data-testid="stException"]')
        return found.all_inner_texts()

    def screenshot(self, path):
        """The whole page, however long."""
        size = self.page.viewport_size
        height = self.page.get_by_test_id("stMainBlockContainer").evaluate("node => node.scrollHeight")
        self.page.set_viewport_size({"width": size["width"], "height": max(height, size["height"])})
        self.settle().page.screenshot(path=path)
        self.page.set_viewport_size(size)

    def _record(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.remote_requests.append(request.url)


#: The contrast of every visible text against what lies behind it, as WCAG 2 defines it.
_FAINT_TEXTS = """() => {
    const parse = text => { const [r, g, b, a = 1] = text.match(/[\\d.]+/g).map(Number); return [r, g, b, a]; };
    const over = (top, below) => below.map((part, i) => i == 3 ? 1 : top[i] * top[3] + part * (1 - top[3]));
    const light = colour => [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
        const part = colour[i] / 255;
        return sum + weight * (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
    }, 0);
    const found = new Set(), walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const node = walker.currentNode.parentElement, text = walker.currentNode.data.trim();
        const exempt = '[disabled], [aria-disabled="true"], canvas, [data-testid="stIconMaterial"], '
            // A slider's value belongs to its thumb, but stands above it.
            + '[data-testid="stSliderThumbValue"]';
        if (!/\\w/.test(text) || node.closest(exempt) || !node.checkVisibility({visibilityProperty: true})) continue;
        const chain = [];
        for (let up = node; up; up = up.parentElement) chain.unshift(getComputedStyle(up));
        const behind = chain.reduce((below, style) => over(parse(style.backgroundColor), below), [255, 255, 255, 1]);
        const ink = parse(node instanceof SVGElement ? chain.at(-1).fill : chain.at(-1).color);
        ink[3] *= chain.reduce((opacity, style) => opacity * style.opacity, 1);
        const [low, high] = [light(over(ink, behind)), light(behind)].sort((a, b) => a - b);
        const contrast = (high + 0.05) / (low + 0.05);
        if (ink[3] > 0 && contrast < 4.5) found.add(`${text.slice(0, 40)}: ${contrast.toFixed(1)}`);
    }
    return [...found];
}"""


def faint_texts(page):
    """The texts that miss WCAG AA's contrast of 4.5."""
    return page.evaluate(_FAINT_TEXTS)
