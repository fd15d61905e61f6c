import numpy as np
import pytest
from helpers import cloud, quiet, random_signs, resamples, turn
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import dirinfer as di
from dirinfer.core.geometry import rotation_between


def literal_f(groups, kappas=None):
    """Equation (2.10), with concentrations found by root finding; and the common axis."""
    q, k, n = groups[0].shape[1], len(groups), sum(map(len, groups))
    w = np.array([np.linalg.eigvalsh(x.T @ x)[-1] for x in groups])

    def solve(share):
        return optimize.brentq(
            lambda c: special.hyp1f1(1.5, q / 2 + 1, c) / special.hyp1f1(0.5, q / 2, c) / q - share, 0, 600
        )

    kappas = np.array(
        [solve(one / len(x)) for one, x in zip(w, groups, strict=True)] if kappas is None else kappas
    )
    values, vectors = np.linalg.eigh(sum(c * x.T @ x for c, x in zip(kappas, groups, strict=True)))
    return (kappas @ w - values[-1]) / (k - 1) / (kappas @ ([len(x) for x in groups] - w)) * (n - k), vectors[
        :, -1
    ]


@quiet
@pytest.mark.parametrize("q", [2, 3, 5])
@pytest.mark.parametrize(
    ("concentration", "kappas"), [("estimate", None), ("equal", [1, 1, 1]), ([3, 9, 20], [3, 9, 20])]
)
def test_statistic_and_bootstrap_match_the_paper_written_out(q, concentration, kappas):
    groups = [cloud(n, q, 0.7, seed=n, shift=n / 100) for n in (12, 15, 20)]
    result = di.watson_anova(*groups, concentration=concentration, n_resamples=20, rng=4)
    f, common = literal_f(groups, kappas)
    axes = [di.mean_axis(x) for x in groups]
    turned = [
        x @ rotation_between(np.sign(u @ common) * u, common).T for x, u in zip(groups, axes, strict=True)
    ]
    assert result.statistic == pytest.approx(f) and result.df == (2 * (q - 1), 44 * (q - 1))
    assert_allclose(
        result.null_distribution,
        [literal_f(rows, kappas)[0] for rows in zip(*resamples(turned, 20, 4), strict=True)],
        rtol=1e-6,
    )
    assert di.watson_anova(*groups, concentration=concentration, method="f").pvalue == pytest.approx(
        stats.f.sf(f, *result.df)
    )
    assert result.table.mean_square["between"] / result.table.mean_square["within"] == pytest.approx(f)


@quiet
@given(
    st.integers(2, 4),
    st.sampled_from(["bootstrap", "permutation"]),
    st.integers(0, 999),
    st.sampled_from([0.3, 1e-4]),
)
def test_frame_and_signs_do_not_matter_even_for_groups_of_three(q, method, seed, width):
    groups = [cloud(3, q, width, seed), cloud(4, q, width, seed + 1)]
    first = di.watson_anova(*groups, method=method, n_resamples=99, rng=1)
    second = di.watson_anova(
        *(random_signs(x, seed) @ turn(q, seed).T for x in groups), method=method, n_resamples=99, rng=1
    )
    assert first.statistic == pytest.approx(
        second.statistic, rel=1e-5, abs=1e-9
    ) and first.pvalue == pytest.approx(second.pvalue, abs=0.011)
    assert not np.isnan(first.null_distribution).any()


@pytest.mark.parametrize(
    ("kappas", "method", "message"),
    [
        ((1.5, 1.5), "f", "low concentration"),
        ((40, 6), "permutation", "unequal"),
        ((-15, 15), "bootstrap", "girdle"),
    ],
)
def test_broken_assumptions_warn(kappas, method, message):
    with pytest.warns(di.InferenceWarning) as caught:
        di.watson_anova(
            *(di.models.Watson([0, 0, 1], kappa).rvs(60, i) for i, kappa in enumerate(kappas)),
            method=method,
            n_resamples=99,
        )
    assert any(message in str(w.message) for w in caught)


def test_wrong_concentrations_are_refused():
    with pytest.raises(di.DataError, match="2 positive numbers"):
        di.watson_anova(cloud(9), cloud(9, seed=1), concentration=[5])
