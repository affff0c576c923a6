"""The signed-rank test, against a count of every choice of signs."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mprlib.experiments.statistics import paired


def test_tied_differences_get_the_exact_p_of_the_sign_test():
    assert paired([1] * 12 + [-1] * 4).p == pytest.approx(stats.binomtest(4, 16).pvalue)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.integers(-4, 4), min_size=1, max_size=10))
def test_p_is_the_share_of_signs_that_are_as_lopsided(differences):
    moved = np.array([d for d in differences if d])
    ranks = stats.rankdata(abs(moved))
    sums = [abs(ranks @ signs) for signs in product([-1, 1], repeat=len(moved))]
    assert paired(differences).p == pytest.approx(np.mean(sums >= abs(ranks @ np.sign(moved))))


@pytest.mark.parametrize("count", [400, 401])
def test_large_samples_agree_with_the_normal_curve(count):
    sample = np.random.default_rng(0).normal(0.1, 1, count).round(1)
    sample[sample == 0] = 0.1
    assert paired(sample).p == pytest.approx(stats.wilcoxon(sample).pvalue, rel=0.05)
