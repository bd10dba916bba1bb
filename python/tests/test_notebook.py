"""The street map in Chromium, in a notebook's frame and outside it. The only server is the test's own."""

import html
import os
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

import treeseed

CHROMIUM = shutil.which(os.environ.get("CHROMIUM", "chromium"))
TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><path d="M0 0h1v1H0" fill="#9c9"/></svg>'
# Ticks the box, and tells the server what the page then says.
PROBE = """<script>
plan.tiles.needsReferrer = NEEDS_REFERRER;
onload = () => setTimeout(() => {
  byId("show-streets").click();
  byId("tile-note").scrollIntoView({ block: "end" });
  new Image().src = "SERVER/note/" + encodeURIComponent(byId("tile-note").textContent);
}, 200);
</script>"""

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Referer"]))
        self.send_response(200)
        self.send_header("Content-Type", "text/html; charset=utf-8" if self.path == "/" else "image/svg+xml")
        self.end_headers()
        self.wfile.write((self.server.page if self.path == "/" else TILE).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.address = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def browse(server, folder, *, in_notebook, needs_referrer):
    """The Referer of each request for a tile, and the path that holds the page's note."""
    towns = {"id": ["London", "Oxford"], "lat": [51.51, 51.75], "lon": [-0.13, -1.26], "demand": [2, 1]}
    plan = treeseed.solve(customers=towns, open=1, tiles=server.address + "/tile/{z}/{x}/{y}")
    probe = PROBE.replace("NEEDS_REFERRER", str(needs_referrer).lower()).replace("SERVER", server.address)
    if in_notebook:
        server.page = plan._repr_html_().replace('"></iframe>', html.escape(probe) + '"></iframe>')
    else:
        server.page = plan.save(folder).read_text("utf-8") + probe
    flags = [
        *("--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"),
        *("--disable-component-update", "--window-size=1280,1000", "--virtual-time-budget=5000"),
        # Virtual time does not reach a frame in another process.
        "--disable-features=IsolateSandboxedIframes",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        f"--user-data-dir={folder / 'profile'}",
        f"--screenshot={folder / 'page.png'}",
    ]
    # Chromium refuses to start its sandbox as root.
    if os.name == "posix" and os.geteuid() == 0:
        flags.append("--no-sandbox")
    subprocess.run([CHROMIUM, *flags, server.address], capture_output=True, check=True)
    (note,) = (path for path, _ in server.requests if path.startswith("/note/"))
    return {referrer for path, referrer in server.requests if path.startswith("/tile/")}, note


def test_a_notebook_does_not_ask_a_server_that_needs_a_referrer(server, tmp_path):
    referrers, note = browse(server, tmp_path, in_notebook=True, needs_referrer=True)
    assert referrers == set() and "plan.save" in note


def test_a_notebook_asks_another_server_and_has_no_referrer_to_send(server, tmp_path):
    assert browse(server, tmp_path, in_notebook=True, needs_referrer=False) == ({None}, "/note/")


def test_a_served_page_sends_its_address(server, tmp_path):
    assert browse(server, tmp_path, in_notebook=False, needs_referrer=True) == ({server.address + "/"}, "/note/")
