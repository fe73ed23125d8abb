"""Firefox and WebKit under Selenium, which is given their drivers and so downloads nothing.

Both send any request that is not for 127.0.0.1 to a proxy of ours, which refuses it.
"""

import contextlib
import os
import shutil
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from selenium import webdriver
from selenium.webdriver.common.proxy import Proxy

#: Or Firefox would go round a proxy that refuses, and look up names itself.
FIREFOX = {
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "network.dns.disabled": True,
    "network.trr.mode": 5,
}


class _Refusal(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_error(403)

    do_CONNECT = do_POST = do_GET

    def log_message(self, *_):
        pass


def _program(source, *names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        message = f"{names[0]} is not on the PATH. It comes with {source}."
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    return found


@contextlib.contextmanager
def _no_other_host():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Refusal) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        here = f"127.0.0.1:{server.server_port}"
        try:
            yield Proxy({"httpProxy": here, "sslProxy": here, "noProxy": ["127.0.0.1"]})
        finally:
            server.shutdown()


@contextlib.contextmanager
def _display():
    command = [_program("Debian's xvfb", "Xvfb"), "-displayfd", "1", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield f":{server.stdout.readline().strip()}"
        finally:
            server.terminate()


@contextlib.contextmanager
def firefox(environment):
    options = webdriver.FirefoxOptions()
    options.binary_location = _program("Debian's firefox-esr", "firefox-esr", "firefox")
    program = _program("conda-forge's geckodriver", "geckodriver")
    options.add_argument("-headless")
    for name, value in FIREFOX.items():
        options.set_preference(name, value)
    with _no_other_host() as options.proxy:
        service = webdriver.FirefoxService(program, env=environment)
        with webdriver.Firefox(options, service) as driver:
            yield driver


@contextlib.contextmanager
def webkit(environment):
    options = webdriver.WebKitGTKOptions()
    program = _program("Debian's webkit2gtk-driver", "WebKitWebDriver")
    with _display() as display, _no_other_host() as options.proxy:
        # With no graphics card, compositing would take most of the time.
        screen = {"DISPLAY": display, "GDK_BACKEND": "x11", "WEBKIT_DISABLE_COMPOSITING_MODE": "1"}
        # On a busy machine, several threads of the garbage collector cost more than they save.
        collector = {"JSC_numberOfGCMarkers": "1"}
        service = webdriver.WebKitGTKService(program, env=environment | screen | collector)
        with webdriver.WebKitGTK(options, service) as driver:
            yield driver
