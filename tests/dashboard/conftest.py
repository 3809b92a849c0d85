import os

import pytest

from browsing import CHROMIUM, Person, Server, chromium


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        reason = "The browser tests need Chromium. Install it, or name it in RELCORE_CHROMIUM."
        (pytest.fail if os.environ.get("RELCORE_REQUIRE_BROWSER") else pytest.skip)(reason)
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("workspace")) as started:
        yield started


@pytest.fixture
def arrive(browser):
    """Makes people, each with a browser profile of their own. No page may fetch anything from elsewhere."""
    people = []
    yield lambda server: people.append(Person(browser, server.url)) or people[-1]
    for person in people:
        person.context.close()
        assert person.elsewhere == []


@pytest.fixture
def me(arrive, server):
    return arrive(server)
