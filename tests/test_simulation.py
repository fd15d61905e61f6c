import joblib
import pytest
from scipy import stats

import dirinfer as di


def make_run():
    law = di.models.Fisher([0, 0, 1], 20)

    def run(rng):  # a closure, as a function in a notebook would be
        if rng.random() < 0.1:
            raise RuntimeError("unlucky")
        cone = di.confidence_cone(
            law.rvs(int(rng.integers(4, 15)), rng), method="studentized", n_resamples=99, rng=rng
        )
        return {"covers": cone.contains([0, 0, 1]), "radius": cone.radius}

    return run


def study(**options):
    with pytest.warns(di.InferenceWarning, match="runs failed.*unlucky"):
        return di.simulate(make_run(), n_runs=120, rng=7, **options)


def same(a, b):
    return a.values.equals(b.values) and (a.errors, a.warnings) == (b.errors, b.warnings)


def test_failures_and_warnings_are_counted_and_shown():
    result = study()
    assert result.n_failed > 0 and result.n_warned > 0 and result.n_failed + result["covers"].n == 120
    assert "RuntimeError: unlucky" in repr(result) and "Small sample" in repr(result)


def test_two_workers_give_what_one_gives():
    assert same(study(n_jobs=2), study(n_jobs=1))


def test_a_dask_cluster_gives_the_same():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
        ) as cluster,
        Client(cluster) as client,
        joblib.parallel_config(backend="dask"),
    ):
        result = study(n_jobs=-1)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    assert same(result, study(n_jobs=1))


def test_intervals_and_streams():
    rate, mean = (
        di.simulate(run, n_runs=400, rng=1)
        for run in (lambda rng: rng.random() < 0.2, lambda rng: rng.random())
    )
    wilson = stats.binomtest(round(400 * rate.estimate), 400).proportion_ci(method="wilson")
    assert (rate.low, rate.high) == pytest.approx(tuple(wilson))
    assert mean.high - mean.estimate == pytest.approx(1.96 * stats.sem(mean.values["value"]), rel=1e-3)
    assert stats.kstest(mean.values["value"], "uniform").pvalue > 0.01 and mean.values["value"].is_unique


@pytest.mark.parametrize(
    ("run", "message"),
    [(lambda rng: 1 / 0, "All 5 runs failed.*ZeroDivision"), (lambda rng: "yes", "must return a number")],
)
def test_a_broken_run(run, message):
    with pytest.raises(di.DataError, match=message):
        di.simulate(run, n_runs=5)
