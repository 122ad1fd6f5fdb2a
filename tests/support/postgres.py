"""Fixtures for tests on a real PostgreSQL server. Import both into a conftest.py."""

import secrets

import pytest

from .postgres_server import missing_requirement, running_server
from .tools import require_module, unavailable


@pytest.fixture(scope="session")
def postgres_server():
    require_module("psycopg")
    if reason := missing_requirement():
        unavailable(reason)
    with running_server(fsync="off") as url:
        yield url


@pytest.fixture
def postgres_url(postgres_server):
    """The URL of an empty database that has label_distance and label_reaches."""
    name = f"test_{secrets.token_hex(8)}"
    with require_module("psycopg").connect(postgres_server + "postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return postgres_server + name
