"""The fixtures. Every pytest run loads this, so it imports little."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from http.client import HTTPException
from pathlib import Path

import pytest

from strikebook.testing import Exchange

_IN_USE = pytest.StashKey[list[Exchange]]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("strikebook_config", "The venue file of Strikebook's fixtures.")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "strikebook_config(path): this test's venue file")
    config.stash[_IN_USE] = []


def pytest_enter_pdb(config: pytest.Config) -> None:
    for exchange in config.stash[_IN_USE]:
        exchange.allow_silence()


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, object, None]:
    outcome = yield
    report = outcome.get_result()  # type: ignore[attr-defined]
    for exchange in item.config.stash[_IN_USE] if report.failed else []:
        try:
            text = exchange.report()
        except (OSError, ValueError, HTTPException) as error:
            text = f"The exchange does not answer: {error}"
        # Under such a title, --pdb and JUnit reports show it too.
        report.sections.append(("Captured stdout of Strikebook", text + "\n"))


@pytest.fixture
def strikebook_exchange(request: pytest.FixtureRequest) -> Iterator[Exchange]:
    """This test's own exchange, on free ports and a manual clock."""
    with Exchange(_venue_of(request)) as exchange, _in_use(request.config, exchange):
        yield exchange


class _Pool(ExitStack):
    """The running exchanges, by venue file."""

    def __init__(self) -> None:
        super().__init__()
        self._running: dict[Path | None, Exchange] = {}

    def fresh(self, venue: Path | None) -> Exchange:
        if venue in self._running:
            try:
                self._running[venue].reset()
                return self._running[venue]
            except (OSError, HTTPException):  # an earlier test has ended it
                del self._running[venue]
        return self._running.setdefault(venue, self.enter_context(Exchange(venue)))


@pytest.fixture(scope="session")
def _strikebook_pool() -> Iterator[_Pool]:
    with _Pool() as pool:
        yield pool


@pytest.fixture
def strikebook_shared_exchange(
    request: pytest.FixtureRequest, _strikebook_pool: _Pool
) -> Iterator[Exchange]:
    """An exchange that lasts for the whole run, and is reset before each test."""
    exchange = _strikebook_pool.fresh(_venue_of(request))
    with _in_use(request.config, exchange):
        yield exchange


def _venue_of(request: pytest.FixtureRequest) -> Path | None:
    marker = request.node.get_closest_marker("strikebook_config")
    name = marker.args[0] if marker else request.config.getini("strikebook_config")
    return request.config.rootpath / name if name else None


@contextmanager
def _in_use(config: pytest.Config, exchange: Exchange) -> Iterator[None]:
    if config.getoption("usepdb", False) or config.getoption("trace", False):
        exchange.allow_silence()
    config.stash[_IN_USE].append(exchange)
    try:
        yield
    finally:
        config.stash[_IN_USE].remove(exchange)
