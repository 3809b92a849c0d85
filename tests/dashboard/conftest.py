import os

import pytest

from browsing import CHROMIUM, Person, Server, chromium, new_profile


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        reason = "The browser tests need Chromium. Install it, or name it in RELCORE_CHROMIUM."
        (pytest.fail if os.environ.get("RELCORE_REQUIRE_PROGRAMS") else pytest.skip)(reason)
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("workspace")) as started:
        yield started


@pytest.fixture(scope="session")
def profiles(browser):
    """Kept from test to test for their caches, but not their cookies."""
    return [new_profile(browser) for _ in range(2)]


@pytest.fixture
def arrive(profiles):
    """Makes people, each with a browser profile of their own. No page may fetch anything from elsewhere."""
    people = []
    yield lambda server: people.append(Person(profiles[len(people)], server.url)) or people[-1]
    for person, profile in zip(people, profiles, strict=False):
        person.page.close()
        profile.clear_cookies()
    assert not [address for person in people for address in person.elsewhere]


@pytest.fixture
def me(arrive, server):
    return arrive(server)
