import gc

import pytest

from exchange.model.editions import EDITIONS
from tests.support.market import Market
from tests.support.wire import Exchange


@pytest.fixture
def market():
    return Market()


@pytest.fixture(params=["boe2", "boe3"])
def dialect(request):
    return request.param


@pytest.fixture(params=list(EDITIONS.values()), ids=list(EDITIONS))
def edition(request):
    return request.param


@pytest.fixture
def by_edition(edition):
    """Picks what is expected: of the 2019 edition, and of the 2026 one."""
    return lambda old, new: new if edition.name == "2026" else old


@pytest.fixture
def start():
    """Starts exchanges on real sockets, and stops them when the test ends."""
    running = []
    gc.freeze()  # a reset collects garbage, and need not go through all that earlier tests left

    def start(*args, **kwargs):
        running.append(Exchange(*args, **kwargs))
        return running[-1]

    yield start
    for exchange in running:
        exchange.stop()
    gc.unfreeze()


@pytest.fixture
def exchange(start, dialect):
    return start(dialect)


@pytest.fixture
def either(start, dialect, edition):
    """An exchange of each edition, in each dialect."""
    return start(dialect, edition=edition.name)
