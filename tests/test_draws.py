"""Numbers drawn at once are those drawn one by one."""

import pytest

from mprlib import Rng
from mprlib.experiments.draws import randoms


@pytest.mark.parametrize("seed", [0, 7, 2**63 - 1])
def test_they_are_the_generators_own(seed):
    rng = Rng(seed, 150)
    assert randoms(seed, 150, 30, 70).tolist() == [rng.random() for _ in range(100)][30:]
