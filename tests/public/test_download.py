import hashlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from bestmember.errors import InputError, InputWarning
from bestmember.public.download import fetch

FILES = {"owner/repository/data.txt": hashlib.sha256(b"right").hexdigest()}


@pytest.fixture
def server(monkeypatch):
    """A loopback server that gives its `answers` in turn."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            served.times.append(time.monotonic())
            status, body, *wait = served.answers.pop(0)
            self.send_response(status)
            for value in wait:
                self.send_header("Retry-After", value)
            self.send_header("Content-Length", "5")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.times = []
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


def test_a_rate_limit_is_waited_out_and_slows_what_follows(server, tmp_path, monkeypatch):
    monkeypatch.setattr("bestmember.public.download._CONNECTIONS", 1)
    files = dict.fromkeys(["a", "b"], *FILES.values())
    server.answers = [(429, b"wait!", "1"), (200, b"right"), (200, b"right")]
    with pytest.warns(InputWarning, match="Waiting 1 s"):
        assert len(fetch(files, server.url, tmp_path, retries=0)) == 2
    refused, first, second = server.times
    assert first - refused >= 1 and second - refused >= 1.25


@pytest.mark.parametrize("wait", ["7200", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_limit_is_named_and_a_rerun_resumes(wait, server, tmp_path, monkeypatch):
    monkeypatch.setattr("bestmember.public.download._CONNECTIONS", 1)
    files = dict.fromkeys(["a", "b"], *FILES.values())
    server.answers = [(200, b"right"), (429, b"wait!", wait), (200, b"right")]
    with pytest.raises(InputError, match=r"limits requests.*minutes.*a rerun resumes") as refusal:
        fetch(files, server.url, tmp_path)
    assert "network" not in str(refusal.value)
    assert len(fetch(files, server.url, tmp_path)) == 2 and len(server.times) == 3


@pytest.mark.parametrize(
    ("answer", "message"),
    [((403, b"no"), "answered 403. Check the address"), ((429, b"", "86400"), "1440 minutes")],
)
def test_a_ban_is_told_as_it_is_and_not_retried(answer, message, server, tmp_path):
    server.answers = [answer] * 4
    with pytest.raises(InputError, match=message):
        fetch(FILES, server.url, tmp_path)
    assert len(server.times) == 1


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_a_limit_that_never_lifts_ends_the_download(server, tmp_path, monkeypatch):
    monkeypatch.setattr("bestmember.public.throttle._LONGEST_GAP", 0)
    server.answers = [(429, b"wait!", "0")] * 7
    with pytest.raises(InputError, match="even after 6 pauses"):
        fetch(FILES, server.url, tmp_path)
