import pytest
import requests

from dashboard.access import Role
from dashboard.storage import Workspace
from tests.browser.driving import Server
from tests.dashboard.signing_in import PASSWORD, add_account, page_token
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village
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
    with local_server.session() as owner:
        assert owner.get(url, headers={"Host": "localhost:8050"}).status_code == 200
        assert owner.get(url, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 403


def test_another_address_needs_a_password_before_anything_starts(tmp_path, monkeypatch):
    monkeypatch.delenv("BELLROUTE_PASSWORD", raising=False)
    refused = run_command("--host", "127.0.0.2", "--workspace", tmp_path / "new", "--no-browser")
    assert (refused.exit_code, "BELLROUTE_PASSWORD" in refused.stderr) == (2, True)
    assert not (tmp_path / "new").exists()


def test_a_proxy_needs_an_address(tmp_path):
    refused = run_command("--https-proxy", "proxy.example", "--workspace", tmp_path, "--no-browser")
    assert (refused.exit_code, "needs the IP address" in refused.stderr) == (2, True)


def test_another_account_on_the_computer_can_neither_search_nor_edit(local_server):
    tab = Tab.of_new_district(Workspace(local_server.workspace), village())
    before = tab.scenario
    view = {
        "district": tab.entry.district,
        "scenario": tab.number,
        "version": tab.version,
        "stage": None,
        "period": None,
        "preferences": {},
    }
    removal = {"do": "remove_student", "student": tab.district.roster.students[0].key}
    bodies = {
        "_search": {"view": view, "query": "quill"},
        "_edit": {"view": view, "version": tab.version, "token": "1", "edit": removal},
    }
    with requests.Session() as stranger:
        stranger.trust_env = False
        stranger.get(local_server.url, timeout=30)
        for route, body in bodies.items():
            answer = stranger.post(local_server.url + route, json=body, timeout=30)
            assert "Quill" not in answer.text
            assert answer.status_code == 401
    assert tab.scenario == before
    with local_server.session() as owner:
        for route, body in bodies.items():
            assert "Ada Quill" in owner.post(local_server.url + route, json=body, timeout=30).text


def test_behind_a_proxy_cookies_are_secure_and_each_visitor_s_tries_count_apart(tmp_path):
    add_account(Workspace(tmp_path), Role.ADMINISTRATOR, "Pat")
    server = Server(tmp_path, "--https-proxy", "127.0.0.1", env={"BELLROUTE_PASSWORD": ""})
    try:
        page = get(server.url + "sign-in", headers={"Host": "buses.example"})
        assert (server.link, "; Secure" in page.headers["Set-Cookie"]) == (server.url, True)

        def try_from(address, password):
            form = {"name": "Pat", "password": password, "csrf_token": page_token(page.text)}
            cookie = page.headers["Set-Cookie"].partition(";")[0]
            headers = {"Host": "buses.example", "X-Forwarded-For": address, "Cookie": cookie}
            with requests.Session() as proxy:
                proxy.trust_env = False
                url = server.url + "sign-in"
                return proxy.post(url, form, headers=headers, allow_redirects=False).status_code

        assert [try_from("192.0.2.1", "wrong") for _ in range(6)] == [400] * 5 + [429]
        assert try_from("192.0.2.2", PASSWORD) == 303
    finally:
        server.kill()


def test_a_port_in_use_is_explained(local_server, tmp_path):
    port = local_server.url.rstrip("/").rpartition(":")[2]
    refused = run_command("--port", port, "--workspace", tmp_path, "--no-browser")
    assert (refused.exit_code, f"port {port}" in refused.stderr) == (2, True)


def test_no_two_callbacks_share_an_id(local_server):
    """If two did, the page would run only one of them."""
    with local_server.session() as owner:
        callbacks = owner.get(local_server.url + "_dash-dependencies").json()
    outputs = [callback["output"] for callback in callbacks]
    assert len(set(outputs)) == len(outputs) > 0
