import pytest

from tests.support.market import Market
from tests.support.wire import Exchange


@pytest.fixture
def market():
    return Market()


@pytest.fixture(params=["boe2", "boe3"])
def dialect(request):
    return request.param


@pytest.fixture
def start():
    """Starts exchanges on real sockets, and stops them when the test ends."""
    running = []

    def start(*args, **kwargs):
        running.append(Exchange(*args, **kwargs))
        return running[-1]

    yield start
    for exchange in running:
        exchange.stop()


@pytest.fixture
def exchange(start, dialect):
    return start(dialect)
