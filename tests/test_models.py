import mpmath
import numpy as np
import pytest
from helpers import cloud, turn
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats
from scipy.spatial.transform import Rotation

import dirinfer as di
from dirinfer.core.geometry import even_points
from dirinfer.models import (
    Bingham,
    Fisher,
    Kent,
    Linear,
    Logarithmic,
    Logistic,
    MatrixFisher,
    Rotational,
    Watson,
)
from dirinfer.models.watson import log_kummer, watson_concentration

MU, FRAME = np.array([0.6, 0, 0.8]), turn(3)
LAWS = [
    Fisher(MU, 0),
    Fisher(MU, 7),
    Linear(MU, 1.1),
    Logarithmic(MU, 2.5),
    Logistic(MU, 2, 1),
    Rotational(MU, lambda t: (1 + t) ** 3),
    Watson(MU, 0),
    Watson(MU, 9),
    Watson(MU, -9),
    Bingham(FRAME @ np.diag([4, -2, -30]) @ FRAME.T),
    Kent(FRAME, 0.5, 0.2),
    Kent(FRAME, 3, 1),
    Kent(FRAME, 60, 30),
]


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_density_integrates_to_one_and_the_sampler_follows_it(law):
    grid, draws = even_points(100_000, 3), law.rvs(40_000, 1)
    masses = law.pdf(grid) * 4 * np.pi / len(grid)
    assert masses.sum() == pytest.approx(1, abs=1e-4)
    for direction in [*FRAME.T, MU]:
        order = np.argsort(grid @ direction)
        assert (
            stats.kstest(
                np.interp(draws @ direction, grid[order] @ direction, np.cumsum(masses[order])), "uniform"
            ).pvalue
            > 1e-4
        )


@pytest.mark.parametrize("q", [2, 3, 10, 300])
@pytest.mark.parametrize("kappa", [0.01, 1, 50, 1e3, 1e6])
def test_fisher_against_mpmath(q, kappa):
    law, order = Fisher(np.eye(q)[0], kappa), q / 2 - 1
    bessel = mpmath.besseli(order, kappa)
    resultant = mpmath.besseli(order + 1, kappa) / bessel
    assert law.logpdf(law.mu) == pytest.approx(
        float(kappa + order * mpmath.log(kappa) - q / 2 * mpmath.log(2 * mpmath.pi) - mpmath.log(bessel)),
        abs=1e-7,
    )
    assert law.information == pytest.approx(float((q - 1) * kappa * resultant), rel=1e-7)
    u = np.array([0.001, 0.3, 0.9])
    assert_allclose(law.cdf(law.ppf(u)), u, atol=1e-7)
    if q == 3:
        assert_allclose(1 - law.ppf(u), -np.log(u + (1 - u) * np.exp(-2 * kappa)) / kappa, rtol=1e-7)


@pytest.mark.parametrize("q", [2, 3, 7, 100, 1000])
@pytest.mark.parametrize("kappa", [-1e6, -700, -150, -3, 0, 1e-3, 3, 60, 150, 800, 3000, 1e6])
def test_watson_against_mpmath(q, kappa):
    with mpmath.workdps(40):
        kummer = mpmath.hyp1f1(0.5, q / 2, kappa)
        along = mpmath.hyp1f1(1.5, q / 2 + 1, kappa) / kummer / q
        expected, across = float(mpmath.log(kummer) - max(kappa, 0)), float(1 - along)
    assert log_kummer(0.5, q / 2, np.array([kappa]))[0] == pytest.approx(expected, rel=1e-9, abs=1e-10)
    assert watson_concentration(np.array([float(along)]), np.array([across]), q)[0] == pytest.approx(
        kappa, rel=1e-6, abs=1e-7
    )


@pytest.mark.parametrize("q", [2, 4, 30])
@pytest.mark.parametrize("kappa", [-1e6, -8, 40, 1e6])
def test_bingham_contains_watson_and_both_fits_recover_it(q, kappa):
    law = Watson(np.eye(q)[0], kappa)
    x = law.rvs(20_000, 1)
    assert_allclose(Bingham(kappa * np.outer(law.mu, law.mu)).logpdf(x[:5]), law.logpdf(x[:5]), atol=1e-6)
    fitted = Watson.fit(x, shape="bipolar" if kappa > 0 else "girdle")
    assert fitted.kappa == pytest.approx(kappa, rel=0.06) and abs(fitted.mu[0]) > 0.95
    assert Bingham.fit(x).logpdf(x).mean() >= fitted.logpdf(x).mean() - 1e-7


@pytest.mark.parametrize("scale", [0.2, 10, 1e5])
def test_fits_recover_their_parameters(scale):
    size = 400_000 if scale < 1 else 40_000
    bingham = Bingham.fit(Bingham(FRAME @ np.diag([0, -2 * scale, -5 * scale]) @ FRAME.T).rvs(size, 1))
    kent, fisher = (
        Kent.fit(Kent(FRAME, 8 * scale, 3 * scale).rvs(size, 1)),
        Fisher.fit(Fisher(MU, 5 * scale).rvs(size, 1)),
    )
    assert_allclose(
        [*bingham.concentrations[1:], kent.kappa, kent.beta, fisher.kappa],
        scale * np.array([-2, -5, 8, 3, 5]),
        rtol=0.05,
    )
    assert_allclose(abs(kent.frame.T @ FRAME), np.eye(3), atol=0.03)


@pytest.mark.parametrize(
    "x", [cloud(15), cloud(8, width=1.5), cloud(30, width=0.4) ** [1, 1, 3], Fisher(MU, 0.5).rvs(25, 3)]
)
@pytest.mark.filterwarnings("ignore::dirinfer.InferenceWarning")
def test_no_optimiser_beats_the_kent_fit(x):
    x = di.Sample(x, normalize=True).vectors
    fitted = Kent.fit(x)

    def loss(p):
        return (
            -Kent(Rotation.from_rotvec(p[:3]).as_matrix() @ fitted.frame, np.exp(p[3]), np.exp(p[3]) * p[4])
            .logpdf(x)
            .mean()
        )

    best = optimize.minimize(
        loss, [0, 0, 0, np.log(fitted.kappa), 0.3], bounds=[(None, None)] * 3 + [(-5, 15), (0, 0.5)]
    )
    assert -fitted.logpdf(x).mean() <= best.fun + 1e-7


def test_fisher_agrees_with_scipy():
    x = cloud(30, 4)
    fitted = Fisher.fit(x)
    assert fitted.kappa == pytest.approx(stats.vonmises_fisher.fit(x)[1])
    assert_allclose(fitted.logpdf(x), stats.vonmises_fisher(fitted.mu, fitted.kappa).logpdf(x))


@pytest.mark.parametrize(
    "law", [Linear(MU, 2), Logarithmic([1, 0], 2.5), Logistic([0, 0, 0, 1], 1, 3)], ids=repr
)
def test_information_is_the_integral_of_the_squared_score(law):
    assert integrate.quad(lambda u: float(law.score(u)) ** 2, 0, 1)[0] == pytest.approx(
        law.information, rel=1e-6
    )


@pytest.mark.parametrize(
    ("d", "p", "manifold"),
    [
        ([2], 3, None),
        ([2, 1], 3, None),
        ([2, 1.5], 4, None),
        ([1.5, -0.5], 2, None),
        ([2, 1, -0.7], 3, None),
        ([1.5, 1, 0.5], 3, di.manifolds.Orthogonal(3)),
        ([1.5, 1, 1], 4, None),
        ([1, 1, 1, -0.5], 4, None),
    ],
)
def test_matrix_fisher_against_reweighted_uniform_frames(d, p, manifold):
    r = len(d)
    f = turn(p, 1)[:, :r] * d
    group = stats.special_ortho_group if p == r and manifold is None else stats.ortho_group
    uniform, law = group.rvs(p, 60_000, random_state=1)[..., :r], MatrixFisher(f, manifold)
    weights = np.exp(np.sum(uniform * f, axis=(1, 2)))
    assert law.pdf(uniform[0]) == pytest.approx(weights[0] / weights.mean(), rel=0.03)
    draws = law.rvs(60_000, 2)
    assert_allclose(draws.mean(axis=0), np.average(uniform, axis=0, weights=weights), atol=0.02)
    assert_allclose(draws.mT @ draws - np.eye(r), 0, atol=1e-12)


@pytest.mark.parametrize(("p", "r"), [(3, 2), (4, 2), (3, 3)])
def test_a_tight_matrix_fisher_law_is_gaussian(p, r):
    law = MatrixFisher(1e4 * np.eye(p, r))
    drop = 2e4 * (r - np.trace(law.rvs(20_000, 1), axis1=1, axis2=2))
    assert stats.kstest(drop, "chi2", [law.manifold.dim]).pvalue > 0.001
    assert np.isfinite(law.logpdf(law.mode)) and special.logsumexp(law.logpdf(law.mode)) > 5


@pytest.mark.parametrize(
    "make",
    [
        lambda: Fisher(MU, -1),
        lambda: Fisher([1, 1, 1], 2),
        lambda: Watson(MU, np.nan),
        lambda: Linear(MU, 1),
        lambda: Logarithmic(MU, 2),
        lambda: Logistic(MU, 0, 1),
        lambda: Rotational(MU, lambda t: t),
        lambda: Bingham([[0, 1], [0, 0]]),
        lambda: Kent(np.eye(3), 10, 6),
        lambda: Kent(np.ones((3, 3)), 10, 1),
        lambda: MatrixFisher(np.ones((2, 3))),
        lambda: Fisher(MU, 1).pdf([1, 0]),
        lambda: Fisher.fit(np.tile(MU, (5, 1))),
        lambda: Bingham.fit(np.column_stack([cloud(9, 2), np.zeros(9)])),
    ],
)
def test_bad_parameters(make):
    with pytest.raises(di.DataError):
        make()
