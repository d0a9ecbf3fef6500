"""The memory that uploaded files take is bounded."""

import time

import pytest

from dashboard.state.sent_files import SentFiles, sent_files
from dashboard.state.uploads import PointUpload, Upload, Uploads
from solver.io.tables import Source
from solver.model.errors import InputError
from tests.dashboard.signing_in import build_app, owners_client


def test_the_oldest_sent_file_makes_way_and_each_is_taken_once(monkeypatch):
    monkeypatch.setattr("dashboard.state.sent_files.MAX_BYTES", 10)
    files = SentFiles()
    first, second = files.keep(b"1234"), files.keep(b"5678")
    files.make_room(4)
    assert files.take(second) == b"5678"
    for token in first, second:
        with pytest.raises(InputError):
            files.take(token)


def test_a_large_upload_displaces_another_large_one_but_not_a_small_one(monkeypatch):
    monkeypatch.setattr("dashboard.state.uploads.MAX_HELD_BYTES", 10)
    held = [Upload(), *(PointUpload(sources=(Source("a.zip", bytes(6)),)) for _ in range(2))]
    uploads = Uploads()
    for upload in held:
        uploads.keep(upload)
    assert [bool(uploads.find(upload.token)) for upload in held] == [True, False, True]


def test_a_file_that_nobody_takes_is_dropped_without_another_being_sent(monkeypatch):
    monkeypatch.setattr("dashboard.state.sent_files.KEEP_SECONDS", 0)
    files = SentFiles()
    token = files.keep(b"1234")
    time.sleep(0.2)
    with pytest.raises(InputError, match="Load them again"):
        files.take(token)


def test_a_file_is_received_only_from_a_signed_in_page_and_within_the_limit(workspace, monkeypatch):
    monkeypatch.setattr("solver.io.limits.GIS_FILE_BYTES", 4)
    app = build_app(workspace)
    client = owners_client(app)

    def send(data, site="same-origin"):
        return client.post("/_file", data=data, headers={"Sec-Fetch-Site": site})

    assert app.server.test_client().post("/_file", data=b"1").status_code == 401
    assert send(b"1", site="cross-site").status_code == 403
    assert "over the limit" in send(b"12345").json["refusal"]
    for data in b"1234", b"":  # A shapefile may have an empty part.
        assert sent_files.take(send(data).json["token"]) == data
