import numpy as np
import pandas as pd
import pytest
from helpers import cloud, normalised, quiet, random_signs, turn
from numpy.testing import assert_allclose

import dirinfer as di
from dirinfer.methods.smoothers import Penalised


def drifting(n, q=3, seed=0):
    x = cloud(n, q, 0.1, seed)
    x[:, 1] += np.sin(np.linspace(0, 3, n)) / 2
    return normalised(x)


@pytest.mark.parametrize(("method", "order"), [("running", 0), ("first", 1), ("second", 2)])
def test_fit_and_risk_match_the_dense_formulas(method, order):
    y, d = drifting(20), np.diff(np.eye(20), order, axis=0)
    window = abs(np.subtract.outer(range(20), range(20))) <= 2
    a = (
        np.linalg.inv(np.eye(20) + 2 ** (2 * order) * d.T @ d)
        if order
        else window / window.sum(axis=1, keepdims=True)
    )
    result, g = di.trend(y, method=method, width=2), np.sum(np.diff(y, axis=0) ** 2) / 38
    assert_allclose(result.fitted, normalised(a @ y))
    assert result.risk == pytest.approx((np.sum((y - a @ y) ** 2) + (2 * np.trace(a) - 20) * g) / 20)


def test_uneven_times_use_divided_differences(rng):
    times, counts, sums = np.cumsum(rng.uniform(0.2, 2, 10)), rng.integers(1, 4, 10), rng.normal(size=(10, 2))
    h = np.diff(times)
    d = np.diff(np.diff(np.eye(10), axis=0) / h[:, None], axis=0) / np.sqrt((h[1:] + h[:-1]) / 2)[:, None]
    inverse = np.linalg.inv(np.diag(counts) + counts.mean() * 1.5**4 * d.T @ d)
    smoother = Penalised(times, counts, 1.5, 2)
    assert_allclose(smoother(sums), inverse @ sums)
    assert smoother.df == pytest.approx(np.diag(inverse) @ counts)


def test_a_long_series_with_nearly_tied_times_keeps_a_straight_line(rng):
    times = np.sort(rng.uniform(0, 1e5, 100_000))
    smoother = Penalised(times, np.ones(100_000), 1e6, 2)
    assert smoother.df == pytest.approx(2, abs=1e-3)
    assert_allclose(smoother(times[:, None])[:, 0], times, atol=1e-3)


@pytest.mark.parametrize("q", [2, 3, 4])
@pytest.mark.parametrize("axial", [False, True])
@quiet
def test_frame_signs_row_order_and_time_units_do_not_matter(q, axial, rng):
    x, times, order = drifting(40, q), np.arange(40) // 3, rng.permutation(40)
    plain = di.trend(x, times, axial=axial, method="auto")
    other = di.trend(
        ((random_signs(x) if axial else x) @ turn(q).T)[order],
        1e6 + 7 * times[order],
        axial=axial,
        method="auto",
    )
    assert other.risk == pytest.approx(plain.risk) == plain.risks["risk"].min()
    assert_allclose(abs(np.sum(other.fitted * (plain.fitted @ turn(q).T)[order], axis=1)), 1)
    assert (plain.cones(n_resamples=39, rng=1) < 15).all()


def test_dates_and_prediction():
    x, days = drifting(30), pd.date_range("2020-01-01", periods=30, freq="D")
    result = di.trend(x, days)
    assert_allclose(result.predict([np.datetime64("2020-01-03T12")]), di.trend(x).predict([2.5]))
    with pytest.raises(di.DataError, match="known only"):
        di.trend(x).predict([31])


@pytest.mark.parametrize(
    ("times", "message"),
    [([1, 2], "one time for each"), ([1] * 8, "4 different"), ([np.nan, *range(7)], "missing in row 0")],
)
def test_bad_times(times, message):
    with pytest.raises(di.DataError, match=message):
        di.trend(drifting(8), times)
