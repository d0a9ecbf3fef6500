import pytest
from argon2 import PasswordHasher

from dashboard.storage import Workspace


@pytest.fixture(autouse=True)
def quick_hashes(monkeypatch):
    hasher = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
    monkeypatch.setattr("dashboard.storage.passwords.HASHER", hasher)


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)
