import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from bestmember.errors import InputError
from bestmember.public.download import fetch

FILES = {"owner/repository/data.txt": hashlib.sha256(b"right").hexdigest()}


@pytest.fixture
def server(monkeypatch):
    """A loopback server that gives its `answers` in turn."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, body = served.answers.pop(0)
            self.send_response(status)
            self.send_header("Content-Length", "5")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.url = f"http://127.0.0.1:{served.server_port}"
        threading.Thread(target=served.serve_forever, args=(0.01,)).start()
        yield served
        served.shutdown()


def test_a_download_is_retried_and_then_cached(server, tmp_path):
    server.answers = [(503, b"busy!"), (200, b"right")]
    for _ in range(2):
        (path,) = fetch(FILES, server.url, tmp_path, retries=1)
        assert path.read_bytes() == b"right"


@pytest.mark.parametrize(
    ("answer", "message"),
    [((200, b"wrong"), "corrupt"), ((404, b"gone!"), "404"), ((200, b"ri"), "broke off")],
)
def test_a_failure_is_named_and_leaves_nothing(answer, message, server, tmp_path):
    server.answers = [answer]
    with pytest.raises(InputError, match=message):
        fetch(FILES, server.url, tmp_path / "cache", retries=0)
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_folder_is_named(tmp_path):
    with pytest.raises(InputError, match=r"public_data\.base_url"):
        fetch(FILES, tmp_path / "nowhere", tmp_path / "cache")
