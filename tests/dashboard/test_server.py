import pytest
import requests

from tests.browser.driving import Server
from tests.districts import run_command


def get(url, **options):
    """Fetch a URL directly, ignoring any proxy that the environment sets."""
    with requests.Session() as session:
        session.trust_env = False
        return session.get(url, timeout=30, **options)


@pytest.fixture(scope="module")
def local_server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("workspace"))
    yield server
    server.kill()


@pytest.mark.parametrize("path", ["", "_dash-layout", "_layer", "assets/map.js"])
@pytest.mark.parametrize(
    "host", ["evil.example", "localhost.evil.example", "evil.example@localhost", "["]
)
def test_a_foreign_host_header_is_refused(local_server, path, host):
    assert get(local_server.url + path, headers={"Host": host}).status_code in (400, 403)


def test_its_own_pages_are_served_and_other_sites_are_not(local_server):
    url = local_server.url + "_dash-layout"
    assert get(url, headers={"Host": "localhost:8050"}).status_code == 200
    assert get(url, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def test_another_address_needs_a_password_before_anything_starts(tmp_path, monkeypatch):
    monkeypatch.delenv("BELLROUTE_PASSWORD", raising=False)
    refused = run_command("--host", "127.0.0.2", "--workspace", tmp_path / "new", "--no-browser")
    assert (refused.exit_code, "BELLROUTE_PASSWORD" in refused.stderr) == (2, True)
    assert not (tmp_path / "new").exists()


def test_a_password_is_asked_for_on_every_request(tmp_path):
    server = Server(tmp_path, env={"BELLROUTE_PASSWORD": "sesame"})
    try:
        url = server.url + "_dash-layout"
        credentials = None, ("a", "wrong"), ("a", "sesame")
        assert [get(url, auth=auth).status_code for auth in credentials] == [401, 401, 200]
    finally:
        server.kill()


def test_a_port_in_use_is_explained(local_server, tmp_path):
    port = local_server.url.rstrip("/").rpartition(":")[2]
    refused = run_command("--port", port, "--workspace", tmp_path, "--no-browser")
    assert (refused.exit_code, f"port {port}" in refused.stderr) == (2, True)


def test_no_two_callbacks_share_an_id(local_server):
    """If two did, the page would run only one of them."""
    outputs = [
        callback["output"] for callback in get(local_server.url + "_dash-dependencies").json()
    ]
    assert len(set(outputs)) == len(outputs) > 0
