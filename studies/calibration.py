"""Measure the level, size and power of every region and test, by every method.

    python studies/calibration.py                          # everything: about an hour on two cores
    python studies/calibration.py --kinds circle --groups 1 2 --sizes 6 10

Each row of the result is one method in one cell:

    errs      percent of runs that miss the truth or reject a true null, among runs with no warning about the data
    errs_all  the same among all runs
    warned    percent of runs with such a warning (warnings about sample size alone are derived from this study)
    size      the median radius in degrees (of an ellipse: the geometric mean of its semi-axes;
              of a dispersion interval: its length over the true value)
    power     percent of runs that detect a shift of 3.5 standard errors
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from _populations import KINDS, SHAPES, population, turned
from _runner import RESULTS, run_cells, seed_of
from scipy import special

import dirinfer as di
from dirinfer.core.errors import collect_warnings

SIZES = [6, 10, 20, 50, 200]
Outcome = tuple[bool, float, float]  # errs, size, detects
Analyses = Iterator[tuple[str, str, Callable[[], Outcome]]]


class Cell(NamedTuple):
    kind: str
    shape: str
    groups: int
    design: str  # "unequal": every second group is twice as large and four times as concentrated
    n: int


def all_cells() -> Iterator[Cell]:
    """Every population for one and two groups, and a selection for more. Equal and unequal designs take turns."""
    many = {
        4: [
            ("directions", "tight"),
            ("directions", "skewed"),
            ("axes", "skewed"),
            ("circle", "skewed"),
        ],
        8: [("directions", "skewed")],
    }
    for groups, kind, shape, n in itertools.product([1, 2, 4, 8], KINDS, SHAPES, SIZES):
        if (kind, shape) != ("circle", "elliptical") and (groups <= 2 or (kind, shape) in many[groups]):
            unequal = groups > 1 and (SHAPES.index(shape) + SIZES.index(n) + groups // 4) % 2 == 1
            yield Cell(kind, shape, groups, "unequal" if unequal else "equal", n)


def watson_f(groups: list[di.Sample]) -> float:
    """The p-value of Watson's classical F test of a common mean, which assumes one Fisher concentration."""
    sums = np.array([group.vectors.sum(axis=0) for group in groups])
    n, (k, q), within = sum(map(len, groups)), sums.shape, np.linalg.norm(sums, axis=1).sum()
    ratio = (within - np.linalg.norm(sums.sum(axis=0))) / (n - within) * (n - k) / (k - 1)
    return special.fdtrc((k - 1) * (q - 1), (n - k) * (q - 1), ratio)


def one_sample(cell: Cell, x: Any, shift: float, rng: np.random.Generator) -> Analyses:
    truth = population(cell.kind, cell.shape)
    false, options = turned(truth.mean, shift, cell.kind == "frames"), {"n_resamples": 399, "rng": rng}

    def region(make: Callable[..., Any], **more: Any) -> Outcome:
        result = make(x, **options | more)
        size = result.radius if hasattr(result, "radius") else np.exp(np.log(result.semi_axes).mean())
        return not result.contains(truth.mean), size, not result.contains(false)

    def interval(method: str) -> Outcome:
        result = di.dispersion_interval(x, method=method, **options)
        return not result.contains(truth.dispersion), (result.high - result.low) / truth.dispersion, np.nan

    if cell.kind == "frames":
        for method in "f", "chi2", "bootstrap":
            yield "location", method, partial(region, di.location_region, method=method, n_resamples=99)
        return
    for method in "studentized", "basic":
        yield "cone", method, partial(region, di.confidence_cone, method=method)
        yield "dispersion interval", method, partial(interval, method)
    yield "cone", "double", partial(region, di.confidence_cone, method="double", n_resamples=199, n_inner=99)
    yield "ellipse", "pivotal", partial(region, di.confidence_ellipse)
    if cell.kind != "axes":
        yield "cone", "fisher", partial(region, di.confidence_cone, method="fisher")
        yield (
            "location",
            "f",
            partial(test, partial(di.location_test, mu=truth.mean), [x], [turned(x.vectors, -shift, False)]),
        )


def test(make: Callable[..., Any], groups: list[Any], shifted: list[Any]) -> Outcome:
    return make(*groups).pvalue <= 0.05, np.nan, make(*shifted).pvalue <= 0.05


def resampled_test(
    make: Callable[..., Any], groups: list[Any], shifted: list[Any], n_resamples: int
) -> Outcome:
    """Groups are turned together before resampling, so one null distribution serves the shifted data too."""
    result, other = make(*groups, n_resamples=n_resamples), make(*shifted, n_resamples=1)
    critical = np.sort(result.null_distribution)[-(n_resamples + 1) // 20]
    return result.pvalue <= 0.05, np.nan, getattr(other, "referred", other.statistic) > critical


def several_samples(cell: Cell, groups: list[Any], shift: float, rng: np.random.Generator) -> Analyses:
    frames, truth = cell.kind == "frames", population(cell.kind, cell.shape).mean
    moved = turned(np.asarray(groups[0]), shift, frames)
    shifted = [moved if frames else di.Sample(moved, axial=cell.kind == "axes"), *groups[1:]]

    def pairs(**options: Any) -> Outcome:
        result = di.pairwise(*groups, rng=rng, **options)
        return (
            result.pvalue <= 0.05,
            result[0, 1].radius,
            not result[0, 1].contains(turned(truth, -shift, False), truth),
        )

    if cell.groups == 2 and cell.kind != "axes":
        for method in ("f", "chi2") if frames else ("f",):
            yield "location", method, partial(test, partial(di.location_test, method=method), groups, shifted)
    if frames:
        yield (
            "location",
            "bootstrap",
            partial(
                resampled_test, partial(di.location_test, method="bootstrap", rng=rng), groups, shifted, 99
            ),
        )
        return
    for method in "studentized", "basic":
        yield (
            "comparison",
            method,
            partial(pairs, method=method, n_resamples={2: 199, 4: 599, 8: 1679}[cell.groups]),
        )
    if cell.groups == 2 and (cell.kind != "axes" or cell.shape == "skewed"):
        yield "comparison", "double", partial(pairs, method="double", n_resamples=99, n_inner=99)
    if cell[:3] == ("directions", "tight", 4):
        yield "comparison", "double", partial(pairs, method="double", n_resamples=239, n_inner=239)
    yield (
        "common-mean test",
        "pivotal",
        partial(resampled_test, partial(di.common_mean_test, rng=rng), groups, shifted, 199),
    )
    if cell.kind != "axes":
        yield (
            "common-mean test",
            "Watson's F",
            lambda: (watson_f(groups) <= 0.05, np.nan, watson_f(shifted) <= 0.05),
        )
    if cell.groups == 2 and cell.kind == "axes":
        yield (
            "Watson ANOVA",
            "bootstrap",
            partial(resampled_test, partial(di.watson_anova, rng=rng), groups, shifted, 199),
        )
        yield "Watson ANOVA", "f", partial(test, partial(di.watson_anova, method="f"), groups, shifted)


def model_based(cell: Cell, groups: list[Any], shift: float, rng: np.random.Generator) -> Analyses:
    """The remaining tests, which assume round clusters; their level alone, for two unequal groups."""
    if (cell.groups, cell.design) != (2, "unequal"):
        return
    tests: dict[tuple[str, str], Callable[..., Any]] = {}
    if cell.kind == "axes":
        tests["Watson ANOVA", "permutation"] = partial(
            di.watson_anova, method="permutation", n_resamples=99, rng=rng
        )
    if cell.kind == "directions":
        tests = {
            ("direction test", "pseudo-FvML"): di.pseudo_fvml_test,
            ("direction test", "ranks"): di.rank_test,
        }
    for (what, method), make in tests.items():
        yield what, method, lambda make=make: (make(*groups).pvalue <= 0.05, np.nan, np.nan)


def one_run(
    cell: Cell, only: list[str] | None, rng: np.random.Generator
) -> dict[tuple[str, str, str], float]:
    large = [cell.design == "unequal" and i % 2 == 1 for i in range(cell.groups)]
    laws = [population(cell.kind, cell.shape, 4 if big else 1) for big in large]
    groups: list[Any] = [law.draw(cell.n * (1 + big), rng) for law, big in zip(laws, large, strict=True)]
    shift = 3.5 * np.sqrt(sum(law.spread**2 / len(x) for law, x in zip(laws[:2], groups, strict=False)))
    if cell.kind != "frames":
        groups = [di.Sample(x, axial=cell.kind == "axes") for x in groups]
    analyses = (
        one_sample(cell, groups[0], shift, rng)
        if cell.groups == 1
        else itertools.chain(several_samples(cell, groups, shift, rng), model_based(cell, groups, shift, rng))
    )
    values = {}
    for what, method, analyse in analyses:
        if only and what not in only:
            continue
        with collect_warnings() as doubts:
            try:
                outcome: tuple[float, ...] = analyse()
            except di.DataError:  # a refusal counts as a warning, and gives no answer
                outcome, doubts = (np.nan,) * 3, ["refused"]
        warned = any(not doubt.startswith("Small sample") for doubt in doubts)
        for name, value in zip(["errs", "size", "power", "warned"], [*outcome, warned], strict=True):
            values[what, method, name] = float(value)
    return values


def one_cell(runs: int, only: list[str] | None, cell: Cell) -> list[dict[str, Any]]:
    study = di.simulate(
        partial(one_run, cell, only), n_runs=runs, rng=seed_of(tuple(cell)), n_jobs=1, progress=False
    )
    values, rows = study.values, []
    for what, method in dict.fromkeys(key[:2] for key in values.columns):
        errs, size, power, warned = (
            values[what, method, name] for name in ["errs", "size", "power", "warned"]
        )
        rates = {"errs": errs[warned == 0], "errs_all": errs, "warned": warned, "power": power}
        percents = {name: round(100 * rate.mean(), 2) for name, rate in rates.items()}
        rows.append(
            {
                "what": what,
                "method": method,
                **cell._asdict(),
                **percents,
                "size": size.median(),
                "runs": len(values),
                "failed": study.n_failed,
            }
        )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=SHAPES)
    parser.add_argument("--groups", nargs="+", type=int, default=[1, 2, 4, 8])
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument(
        "--what", nargs="+", help="rerun only these rows, such as cone: the same data, other resamples"
    )
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--out", type=Path, default=RESULTS / "calibration.csv")
    options = parser.parse_args()
    cells = [
        c
        for c in all_cells()
        if c.kind in options.kinds
        and c.shape in options.shapes
        and c.groups in options.groups
        and c.n in options.sizes
    ]
    run_cells(
        partial(one_cell, options.runs, options.what),
        cells,
        options.out,
        ["what", "method", *Cell._fields],
        options.jobs,
    )


if __name__ == "__main__":
    main()
