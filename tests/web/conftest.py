import os
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from support.tools import require_module, require_program

QUIET_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1100,900",
]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    webdriver = require_module("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = require_program("chromium")
    # Chromium refuses to start as root with its sandbox.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    for flag in *QUIET_FLAGS, *as_root, f"--user-data-dir={tmp_path_factory.mktemp('profile')}":
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(require_program("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def serve():
    """`serve(folder)` gives the folder's URL on loopback, and a list that collects the requested paths."""

    def start(folder):
        requested = []

        class Handler(SimpleHTTPRequestHandler):
            def log_request(self, *_):
                requested.append(self.path)

        server = stack.enter_context(
            ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
        )
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        stack.callback(server.shutdown)
        return f"http://127.0.0.1:{server.server_port}/", requested

    with ExitStack() as stack:
        yield start
