"""The `strikebook_exchange` fixture. Every pytest run loads this, so it imports little."""

from collections.abc import Iterator

import pytest

from strikebook.testing import Exchange


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("strikebook_config", "The venue file of the strikebook_exchange fixture.")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "strikebook_config(path): this test's venue file")


@pytest.fixture
def strikebook_exchange(request: pytest.FixtureRequest) -> Iterator[Exchange]:
    """This test's own exchange, on free ports and a manual clock."""
    marker = request.node.get_closest_marker("strikebook_config")
    name = marker.args[0] if marker else request.config.getini("strikebook_config")
    with Exchange(request.config.rootpath / name if name else None) as exchange:
        yield exchange
