import re

import pytest

from tests.support.wire import venue_text


def fix_venue(edition="2026", **keys):
    """AAAA's order and purge ports speak FIX."""
    text = venue_text("boe3", edition=edition, **keys)
    return re.sub(r'(firm = "AAAA"\nport = "(order|purge)"\nprotocol = )"boe3"', r'\1"fix"', text)


@pytest.fixture
def venue(start):
    return lambda data=None, capture=None, **keys: start(
        "boe3", fix_venue(**keys), **{k: v for k, v in (("data", data), ("capture", capture)) if v}
    )
