"""The three distributions of Appendix C, fitted to repair times and tested."""

import math

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]

LEAST_TO_FIT = 3
_LEAST_IN_A_CLASS = 5
_PARAMETERS = {"normal": 2, "exponential": 1, "lognormal": 2}

# D'Agostino and Stephens's approximations to the p-value of the modified Anderson-Darling statistic
# A, for estimated parameters. From each lower bound on: exp(a + bA + cA²), or one minus that.
_NORMAL_P = (
    (0.6, 1.2937, -5.709, 0.0186),
    (0.34, 0.9177, -4.279, -1.38),
    (0.2, -8.318, 42.796, -59.938),
    (0, -13.436, 101.14, -223.73),
)
_EXPONENTIAL_P = (
    (0.95, 0.731, -3.009, 0.15),
    (0.51, 0.9209, -3.353, 0.3),
    (0.26, -6.1327, 20.218, -18.663),
    (0, -12.2204, 67.459, -110.3),
)


def akaike() -> dict[str, pl.Expr]:
    """Each fit's AIC, from a row's `count`, `mean`, `sd`, `log_mean` and `log_sd`."""
    count = pl.col("count").cast(pl.Float64)

    def normal(sd: str) -> pl.Expr:
        return count * ((2 * math.pi * pl.col(sd) ** 2 * (count - 1) / count).log() + 1) + 4

    return {
        "normal": normal("sd"),
        "exponential": 2 * count * (pl.col("mean").log() + 1) + 2,
        "lognormal": normal("log_sd") + 2 * count * pl.col("log_mean"),
    }


def best_fit() -> pl.Expr:
    """The fit of least AIC; none for too few times, or for equal ones."""
    scores = akaike()
    names = (
        pl.when(score == pl.min_horizontal(scores.values())).then(pl.lit(name))
        for name, score in scores.items()
    )
    return pl.when(pl.col("count") >= LEAST_TO_FIT, pl.col("log_sd") > 1e-9).then(
        pl.coalesce(names)
    )


def tested_fits(minutes: pl.Series, moments: pl.DataFrame) -> pl.DataFrame:
    """A row for each distribution, best first, given the one row of moments that `akaike` reads."""
    values = _unrounded(minutes.to_numpy())
    m = moments.row(0, named=True)
    normal, logs, scaled = (
        (values - m["mean"]) / m["sd"],
        (np.log(values) - m["log_mean"]) / m["log_sd"],
        values / m["mean"],
    )
    tails = {
        "normal": (special.log_ndtr(normal), special.log_ndtr(-normal)),
        "exponential": (np.log(-np.expm1(-scaled)), -scaled),
        "lognormal": (special.log_ndtr(logs), special.log_ndtr(-logs)),
    }
    scores = moments.select(**akaike()).row(0, named=True)
    rows = [
        {
            "distribution": name,
            "aic": scores[name],
            **_chi_square(name, np.exp(below)),
            **_anderson_darling(name, below, above),
        }
        for name, (below, above) in tails.items()
    ]
    types = {"chi_square": pl.Float64, "degrees_of_freedom": pl.Int64, "chi_square_p": pl.Float64}
    return pl.DataFrame(rows, schema_overrides=types).sort("aic")


def _unrounded(minutes: Array) -> Array:
    """The times in order, with equal ones spread evenly over the step that they were rounded to.

    The tests take times as continuous, and would reject the rounding itself.
    """
    values, counts = np.unique(minutes, return_counts=True)
    step = np.diff(values, prepend=0).min()
    places = np.arange(len(minutes)) + 0.5 - (counts.cumsum() - counts / 2).repeat(counts)
    return np.asarray(values.repeat(counts) + step * places / counts.repeat(counts))


def _chi_square(name: str, shares_below: Array) -> dict[str, float | None]:
    """Over equally likely classes. Too few records for a degree of freedom give no test."""
    count = len(shares_below)
    classes = min(count // _LEAST_IN_A_CLASS, round(2 * count**0.4))
    freedom = classes - 1 - _PARAMETERS[name]
    if freedom < 1:
        return dict.fromkeys(["chi_square", "degrees_of_freedom", "chi_square_p"])
    observed = np.histogram(shares_below, classes, (0, 1))[0]
    statistic = float(((observed - count / classes) ** 2).sum() * classes / count)
    return {
        "chi_square": statistic,
        "degrees_of_freedom": freedom,
        "chi_square_p": float(special.chdtrc(freedom, statistic)),
    }


def _anderson_darling(name: str, log_below: Array, log_above: Array) -> dict[str, float]:
    count = len(log_below)
    statistic = -count - float((np.arange(1, 2 * count, 2) * (log_below + log_above[::-1])).mean())
    if name == "exponential":
        modified, pieces = statistic * (1 + 0.6 / count), _EXPONENTIAL_P
    else:
        modified, pieces = statistic * (1 + 0.75 / count + 2.25 / count**2), _NORMAL_P
    # Beyond 10 the approximations turn upwards; p is then under 10⁻⁶ in any case.
    modified = min(max(modified, 0), 10)
    _, a, b, c = next(piece for piece in pieces if modified >= piece[0])
    p = math.exp(a + b * modified + c * modified**2)
    return {"anderson_darling": statistic, "anderson_darling_p": p if b < 0 else 1 - p}
