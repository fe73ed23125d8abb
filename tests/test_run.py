import subprocess
import sys
import threading
from http.client import HTTPConnection

import run


def test_the_server_is_on_loopback_and_avoids_a_busy_port(tmp_path):
    (tmp_path / "index.html").write_text("the book")
    with (
        run.make_server(tmp_path, 0) as busy,
        run.make_server(tmp_path, busy.server_port) as server,
    ):
        assert server.server_address[0] == "127.0.0.1"
        assert server.server_port != busy.server_port
        threading.Thread(target=server.handle_request).start()
        connection = HTTPConnection("127.0.0.1", server.server_port)
        connection.request("GET", "/")
        assert connection.getresponse().read() == b"the book"
        connection.close()


def test_an_unknown_verb_lists_the_known_ones():
    done = subprocess.run([sys.executable, run.__file__, "biuld"], capture_output=True, text=True)
    assert done.returncode == 2
    assert "build" in done.stderr
