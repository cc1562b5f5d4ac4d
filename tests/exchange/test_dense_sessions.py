import pytest

from tests.support.dense_session import DenseSession


@pytest.mark.parametrize("seed", range(30))
def test_invariants_hold_where_the_rules_meet(seed):
    assert DenseSession(seed).run(1500).auditor.volume > 0
