import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from prank import InputError
from workflow.scripts.common.job import Job
from workflow.scripts.datasets.download import main as fetch

DIGEST = hashlib.sha256(b"data").hexdigest()


@pytest.fixture
def get(tmp_path, monkeypatch):
    monkeypatch.delenv("PRANK_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "served").write_bytes(b"data")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def run(path, digest=DIGEST):
        url = f"http://127.0.0.1:{server.server_port}/{path}"
        fetch(Job({}, {"file": tmp_path / "copy"}, {"name": "local", "url": url, "sha256": digest}))
        return (tmp_path / "copy").read_bytes()

    yield run
    server.shutdown()
    server.server_close()


def test_a_download_is_checked(get):
    assert get("served") == b"data"
    with pytest.raises(InputError, match="SHA-256"):
        get("served", "0" * 64)
    with pytest.raises(InputError, match=r"404.*PRANK_DATA"):
        get("absent")


def test_a_local_folder_comes_first_and_is_checked_too(get, tmp_path, monkeypatch):
    monkeypatch.setenv("PRANK_DATA", str(tmp_path))
    (tmp_path / "local").write_bytes(b"data")
    assert get("absent") == b"data"
    (tmp_path / "local").write_bytes(b"changed")
    with pytest.raises(InputError, match="SHA-256"):
        get("served")
