"""Trade studies. A peer's answer is checked against ours before either is timed."""

import tempfile

import numpy as np

import rmcore
from bench.peers.average import prepare, reach, sweep_numba
from bench.peers.trade import sweep_collapsed, uncertainty_numba
from bench.suites.workloads import SWEEP_ADDRESSES, TEN_MILLION, UNCERTAIN, sweep_scale
from bench.timing import contest, peak_mb, race, report
from rmcore.trade.sensitivity import gradient


@contest
def sweep() -> None:
    """10,000 LRUs, 100,842 variants of 6 addresses, with set-up and result frame"""
    study, scale = rmcore.generate(lrus=10_000, seed=1), sweep_scale()
    arrays, masks = prepare(study), reach(study, SWEEP_ADDRESSES)
    result = rmcore.sweep(study, scale=scale).to_numpy(order="c")
    factors = result[:, :6].copy()
    np.testing.assert_allclose(result[:, 6:], sweep_numba(arrays, masks, factors), 1e-11)
    np.testing.assert_allclose(result[:, 6:], sweep_collapsed(arrays, masks, factors).T, 1e-11)
    ours, afresh, collapsed = race(
        5,
        rmcore=lambda: rmcore.sweep(study, scale=scale),
        numba=lambda: sweep_numba(arrays, masks, factors),
        numba_collapsed=lambda: sweep_collapsed(arrays, masks, factors),
    )
    report("faster than parallel Numba that re-evaluates", afresh / ours, least=300)
    report("faster than parallel Numba that collapses the sums", collapsed / ours)


@contest
def large_sweep() -> None:
    """1,000,000 LRUs and 10,485,760 variants, against 10,000 and 100,842"""
    small, large = (rmcore.generate(lrus=lrus, seed=1) for lrus in (10_000, 1_000_000))
    few, many = race(
        5,
        small=lambda: rmcore.sweep(small, scale=sweep_scale()),
        large=lambda: rmcore.sweep(large, scale=sweep_scale(TEN_MILLION)),
    )
    report("time for a variant", many / 10_485_760 / (few / 100_842), most=2)


@contest
def elasticities() -> None:
    """all 1,410,000 elasticities of 100,000 LRUs"""
    study = rmcore.generate(lrus=100_000, seed=1)
    unlabelled, labelled, once = race(
        15,
        unlabelled=lambda: gradient(study, "availability", "elasticity", None),
        ranked_and_labelled=lambda: rmcore.sensitivity(study, "availability"),
        evaluate=lambda: rmcore.evaluate(study),
    )
    report("the time of one evaluation, before labelling", unlabelled / once, most=10)
    report("ranked and labelled", labelled / once)


@contest
def uncertainty() -> None:
    """10,000 LRUs, 10,000 samples of 43,000 lognormal factors"""
    study = rmcore.generate(lrus=10_000, seed=1)
    arrays = prepare(study)
    theirs = uncertainty_numba(arrays, 0.3, 1000)
    rows = rmcore.uncertainty(study, cv=UNCERTAIN, samples=1000)
    assert (abs(rows["mean"] - theirs.mean(axis=0)) < 5 * rows["sd"] * (2 / 1000) ** 0.5).all()
    np.testing.assert_allclose(rows["sd"], theirs.std(axis=0), 0.2)
    ours, numba = race(
        3,
        rmcore=lambda: rmcore.uncertainty(study, cv=UNCERTAIN),
        numba=lambda: np.quantile(
            uncertainty_numba(arrays, 0.3, 10_000), [0.05, 0.5, 0.95], axis=0
        ),
    )
    report("faster than parallel Numba", numba / ours, least=3)
    with tempfile.TemporaryDirectory() as folder:
        rmcore.generate(folder, lrus=10_000, seed=1)
        command = [
            "-m",
            "rmcore",
            "uncertainty",
            folder,
            *(f"--cv={a}={cv}" for a, cv in UNCERTAIN.items()),
        ]
        few, many = (peak_mb(*command, "--samples", samples) for samples in (1_000, 10_000))
    report("peak memory, against a tenth of the samples", many / few, most=1.1)
