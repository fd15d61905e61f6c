import numpy as np
import pytest
from helpers import cloud, quiet, turn
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, stats
from scipy.spatial.transform import Rotation

import dirinfer as di
from dirinfer.models import MatrixFisher

METHODS = ["f", "chi2", "bootstrap"]


def frames(n, p=3, r=2, kappa=8.0, seed=0):
    return MatrixFisher(kappa * np.eye(p, r)).rvs(n, seed)


def literal_parts(x):
    """mu, G and V-tilde of the paper's sections 3 and 4.1, one basis matrix at a time."""
    average, k = x.mean(axis=0), x[0].size
    mu = average @ np.linalg.inv(linalg.sqrtm(average.T @ average))
    normal = average - mu
    tangents = [u - mu @ (mu.T @ u + u.T @ mu) / 2 for u in np.eye(k).reshape(k, *mu.shape)]
    weingarten = np.column_stack(
        [(-w @ mu.T @ normal - mu @ w.T @ normal / 2 + normal @ w.T @ mu / 2).ravel() for w in tangents]
    )
    tan = np.column_stack([w.ravel() for w in tangents])
    return (
        mu.ravel(),
        np.eye(k) - weingarten,
        tan @ np.cov(x.reshape(-1, k).T, bias=True) @ tan + np.eye(k) - tan,
    )


@quiet
@pytest.mark.parametrize(("p", "r"), [(3, 1), (3, 2), (4, 2), (3, 3)])
def test_statistics_match_the_paper_written_out(p, r):
    x, y = frames(25, p, r), frames(30, p, r, 4, seed=1)
    (mu1, g1, v1), (mu2, g2, v2) = literal_parts(x), literal_parts(y)
    error = g1 @ (mu1 - np.eye(p, r).ravel())
    t, m = 25 * error @ np.linalg.solve(v1, error), p * r - r * (r + 1) // 2
    assert di.location_test(x, mu=np.eye(p, r), method="chi2").pvalue == pytest.approx(stats.chi2.sf(t, m))
    assert di.location_test(x, mu=np.eye(p, r)).pvalue == pytest.approx(
        stats.f.sf(t * (25 - m) / (25 * m), m, 25 - m)
    )
    spread = sum(np.linalg.inv(g) @ v @ np.linalg.inv(g) / n for g, v, n in [(g1, v1, 25), (g2, v2, 30)])
    assert di.location_test(x, y).statistic == pytest.approx((mu1 - mu2) @ np.linalg.solve(spread, mu1 - mu2))


def test_two_samples_on_a_short_arc_give_welchs_t_test(rng):
    a, b = rng.normal(0, 1e-3, 12), rng.normal(5e-4, 3e-3, 20)
    samples = [np.column_stack([np.cos(t), np.sin(t)]) for t in (a, b)]
    assert di.location_test(*samples).pvalue == pytest.approx(
        stats.ttest_ind(a, b, equal_var=False).pvalue, rel=1e-4
    )


@quiet
@given(st.sampled_from(METHODS), st.integers(2, 4), st.integers(0, 999))
def test_one_column_is_the_sphere_in_any_frame(method, q, seed):
    x, y, options = (
        cloud(15, q, seed=seed),
        cloud(20, q, seed=seed + 1),
        {"method": method, "n_resamples": 49, "rng": seed},
    )
    sphere, stiefel = (
        di.location_test(x, y, **options),
        di.location_test(*(turn(q, seed) @ v[::1, :, None] for v in (x, y)), **options),
    )
    assert (sphere.statistic, sphere.pvalue, sphere.angle) == pytest.approx(
        (stiefel.statistic, stiefel.pvalue, stiefel.angle)
    )


@quiet
@pytest.mark.parametrize("method", ["f", "bootstrap"])
@pytest.mark.parametrize("degrees", [60, 120, 180])
def test_small_tight_samples_far_apart_are_told_apart(method, degrees):
    x, away = frames(8, 3, 3, 500), Rotation.from_euler("z", degrees, degrees=True)
    two = di.location_test(
        x, away.as_matrix() @ frames(8, 3, 3, 500, seed=1), method=method, n_resamples=999, rng=1
    )
    assert two.pvalue < 0.01 and two.angle == pytest.approx(degrees, abs=3)
    assert di.location_test(x, -x[:, :, :] * [1, 1, -1], method=method, n_resamples=999, rng=1).pvalue < 0.01
    opposite = cloud(5, width=0.01)
    assert not di.location_region(opposite).contains(-di.mean_direction(opposite))


@quiet
@pytest.mark.parametrize("method", METHODS)
def test_the_region_is_what_the_test_accepts(method):
    x, options = Rotation.from_matrix(frames(20, 3, 3)), {"method": method, "n_resamples": 199, "rng": 1}
    region = di.location_region(x, **options)
    candidates = Rotation.from_rotvec(np.random.default_rng(1).normal(0, 0.1, (12, 3)))
    accepted = [di.location_test(x, mu=mu, **options).pvalue > 0.05 for mu in candidates]
    assert [region.contains(mu) for mu in candidates] == accepted and 0 < sum(accepted) < 12


@pytest.mark.parametrize("r", [2, 3])
def test_semi_axes_are_angles_of_rotation(r, rng):
    turns = rng.normal(size=(50, 3)) * np.radians([3, 2, 1])
    region = di.location_region(Rotation.from_rotvec(turns).as_matrix()[..., :r])
    expected = np.degrees(
        np.sqrt(np.linalg.eigvalsh(np.cov(turns.T, bias=True))[::-1] * region.critical_value / 50)
    )
    assert_allclose(region.semi_axes, expected, rtol=0.01)


def test_the_covariance_is_that_of_repeated_samples():
    means = di.manifolds.Stiefel(3, 2).project(
        frames(200 * 3000, kappa=2).reshape(3000, 200, 3, 2).mean(axis=1)
    )
    assert_allclose(
        di.mean_location(frames(50_000, kappa=2, seed=1)).covariance,
        200 * np.cov(means.reshape(-1, 6).T),
        atol=0.08,
    )


def test_rounded_frames_are_projected():
    x = frames(20)
    assert di.location_test(x.round(2), mu=np.eye(3, 2)).statistic == pytest.approx(
        di.location_test(x, mu=np.eye(3, 2)).statistic, rel=0.05
    )


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (frames(12) * 1.05, "does not lie"),
        (frames(12, 3, 3) * [1, 1, -1], "determinant is -1"),
        (frames(12).mT, "columns"),
        (frames(4), "at least 5 rows"),
        (np.concatenate([frames(12), -frames(12)]), "cut-locus"),
        (np.tile(frames(1), (12, 1, 1)), "singular"),
        (frames(12) * np.nan, "missing"),
        (di.datasets.load("folds"), "axes"),
    ],
)
def test_bad_frames(x, message):
    with pytest.raises(di.DataError, match=message):
        di.location_region(x)


def test_reflections_are_welcome_on_the_orthogonal_group():
    assert np.linalg.det(
        di.mean_location(frames(12, 3, 3) * [1, 1, -1], di.manifolds.Orthogonal(3)).mean
    ) == pytest.approx(-1)
