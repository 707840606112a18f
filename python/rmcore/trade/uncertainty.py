"""`uncertainty`: how sure the figures are, and which input makes them unsure."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore import _core, limits
from rmcore.average.figures import SYSTEM_FIGURES
from rmcore.errors import InputError, choose, quoted, suggestion, whole
from rmcore.study.model import Study, require_study
from rmcore.trade.addresses import Address, resolve_all
from rmcore.trade.feasibility import require_both_benches
from rmcore.trade.grid import Values, by_address, parse_values

Array = NDArray[np.float64]

_FORMS = {"cv": "CV", "uniform": "LOW,HIGH", "triangular": "LOW,MODE,HIGH"}
_REQUIREMENT = re.compile(r"\s*([\w -]+?)\s*([<>])=?\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*")
_LARGEST_CV = 10


def uncertainty(
    study: Study,
    *,
    cv: Mapping[str, float] | None = None,
    uniform: Mapping[str, Values] | None = None,
    triangular: Mapping[str, Values] | None = None,
    common: str | Iterable[str] = (),
    require: str | Iterable[str] = (),
    by: str = "figure",
    samples: int = 10_000,
    seed: int = 0,
    threads: int | None = None,
) -> pl.DataFrame:
    """Monte Carlo over uncertain factors: `figure`, `mean`, `p05`, `p50`, `p95` and `sd`.

    Each value that an address reaches varies on its own.

    Args:
        cv: by address, the coefficient of variation of a lognormal factor whose mean is 1.
        uniform: by address, a factor's least and greatest value.
        triangular: by address, a factor's least, likeliest and greatest value.
        common: the addresses whose values all share one factor.
        require: limits such as `availability>=0.5`. Adds the `chance` that each figure meets its
            limits, and a row `all` where several figures have some.
        by: `address` instead gives Sobol indices: `figure`, `address`, `first_order` and `total`,
            each with its standard `…_error`.
        seed: the same seed gives the same result, on any number of threads.
    """
    require_study(study)
    by, threads = choose("by", by, ("figure", "address")), limits.threads(threads)
    samples, seed = (
        whole("samples", samples, 2, limits.SAMPLES),
        whole("seed", seed, 0, limits.SEED),
    )
    inputs = _inputs(
        study, {"cv": cv, "uniform": uniform, "triangular": triangular}, _listed(common)
    )
    requirements = [_requirement(text) for text in _listed(require)]

    def draw(redrawn: Iterable[int] = ()) -> Array:
        streams = 2 * np.arange(len(inputs))
        streams[list(redrawn)] += 1
        return _core.sample(study._kernel, inputs, seed, streams.tolist(), samples, threads)

    if by == "figure":
        return _summary(draw(), requirements)
    if requirements:
        raise InputError("require: has no effect with by address")
    first, second = draw(), draw(range(len(inputs)))
    rows = (
        _sobol(address.text, first, second, draw([n])) for n, (address, *_) in enumerate(inputs)
    )
    return pl.concat(rows).sort(
        pl.col("figure").cast(pl.Enum(SYSTEM_FIGURES)), -pl.col("total"), maintain_order=True
    )


def _listed(texts: str | Iterable[str] | None) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts or ())


def _inputs(
    study: Study, given: dict[str, Mapping[str, Values] | None], common: list[str]
) -> list[tuple[Address, list[float], bool]]:
    entries = [
        (kind, *entry) for kind, own in given.items() for entry in by_address(kind, own).items()
    ]
    texts = [text for _, text, _ in entries]
    if not 0 < len(entries) <= limits.ADDRESSES:
        raise InputError(
            f"give from 1 to {limits.ADDRESSES:,} addresses, by cv, uniform or triangular"
        )
    if twice := [text for text in texts if texts.count(text) > 1]:
        raise InputError(f"{quoted(twice[0])} is given twice; give each address once")
    if strangers := [text for text in common if text not in texts]:
        raise InputError(
            f"common: {quoted(strangers[0])} is not uncertain{suggestion(strangers[0], texts)}"
        )

    inputs = []
    for (kind, text, values), address in zip(
        entries, resolve_all(study, ((t, False) for t in texts)), strict=True
    ):
        numbers = parse_values(text, values)
        if len(numbers) != _FORMS[kind].count(",") + 1 or (np.diff(numbers) < 0).any():
            raise address.refusal(
                f"{kind} takes {_FORMS[kind]}" + ", in that order" * (kind != "cv")
            )
        if kind != "cv":
            address.check_values(numbers)
        elif not 0 <= numbers[0] <= _LARGEST_CV:
            raise address.refusal(f"a CV is from 0 to {_LARGEST_CV}; 20 per cent is 0.2")
        if address.quantity == "nrts.share":
            require_both_benches(study, address)
        inputs.append((address, numbers.tolist(), text in common))
    return inputs


def _requirement(text: str) -> tuple[int, float, float]:
    """The figure's position, and its least and greatest value."""
    try:
        name, side, number = _REQUIREMENT.fullmatch(text).groups()  # type: ignore[union-attr]
        limit = float(number)
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"require: write {quoted(text)} like availability>=0.5 or mmh_per_1000fh<=2000"
        ) from None
    figure = SYSTEM_FIGURES.index(choose("require", name, SYSTEM_FIGURES))
    return (figure, limit, np.inf) if side == ">" else (figure, -np.inf, limit)


def _summary(values: Array, requirements: list[tuple[int, float, float]]) -> pl.DataFrame:
    p05, p50, p95 = np.quantile(values, [0.05, 0.5, 0.95], axis=1)
    # Measured from the median, a figure that does not vary keeps its value and has no spread.
    offsets = values - p50[:, None]
    columns = {
        "mean": p50 + offsets.mean(axis=1),
        "p05": p05,
        "p50": p50,
        "p95": p95,
        "sd": offsets.std(axis=1, ddof=1),
    }
    rows = pl.DataFrame({"figure": SYSTEM_FIGURES, **columns})
    if not requirements:
        return rows
    met = np.ones(values.shape, np.bool_)
    for figure, least, most in requirements:
        met[figure] &= (values[figure] >= least) & (values[figure] <= most)
    limited = {figure for figure, _, _ in requirements}
    rows = rows.with_columns(
        chance=pl.Series(
            [m.mean() if n in limited else None for n, m in enumerate(met)], dtype=pl.Float64
        )
    )
    if len(limited) == 1:
        return rows
    return pl.concat(
        [rows, pl.DataFrame({"figure": ["all"], "chance": [met.all(axis=0).mean()]})],
        how="diagonal",
    )


def _sobol(address: str, first: Array, second: Array, mixed: Array) -> pl.DataFrame:
    """Saltelli's and Jansen's estimators. `mixed` has this address's draws of `second`, and the
    others' of `first`. A figure that does not vary has indices of 0.
    """
    origin = first[:, :1]
    first, second, mixed = first - origin, second - origin, mixed - origin
    mean = (first + second).mean(axis=1, keepdims=True) / 2
    squares = ((first - mean) ** 2 + (second - mean) ** 2) / 2
    variance = squares.mean(axis=1)
    variance[variance == 0] = np.inf

    columns = {}
    terms = {"first_order": (second - mean) * (mixed - first), "total": (mixed - first) ** 2 / 2}
    for name, values in terms.items():
        columns[name] = values.mean(axis=1) / variance + 0.0
        residuals = values - columns[name][:, None] * squares
        columns[f"{name}_error"] = residuals.std(axis=1, ddof=1) / variance / values.shape[1] ** 0.5
    return pl.DataFrame({"figure": SYSTEM_FIGURES, "address": address, **columns})
