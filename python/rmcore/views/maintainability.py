"""Predicted, recorded and demonstrated repair times for people."""

import polars as pl

from rmcore.maintainability.predict import SLACK
from rmcore.maintainability.records import REASONS
from rmcore.views.terminal import Column, figure, percent, say, show_columns, show_frame, show_pairs

_LABELS = {
    "mttr_minutes": "MTTR, minutes",
    "median_minutes": "Median, minutes",
    "mmax_minutes": "Mmax at {percentile:g} % ({mmax_method}), minutes",
    "failure_rate": "Failures per million hours",
    "mean_group_size": "Mean items isolated",
    "mmh_per_repair": "Man-hours per repair",
    "mmh_per_operating_hour": "Man-hours per operating hour",
    "inherent_availability": "Inherent availability",
    "mean_action_minutes": "With false alarms: minutes per action",
    "mmh_per_operating_hour_with_false_alarms": "With false alarms: man-hours per operating hour",
    "availability_with_false_alarms": "With false alarms: availability",
}
_BY_KEY = (
    "name",
    "failure_rate",
    "mttr_minutes",
    "mmax_minutes",
    "mean_action_minutes",
    "mmh_per_repair",
    "share",
    "allocated_minutes",
    "passes",
)
_RECORDED = ("count", "mean_minutes", "median_minutes", "^mmax.*_minutes$", "best_fit")
_COMPARED = (
    "count",
    "predicted_minutes",
    "mean_minutes",
    "median_minutes",
    "ratio",
    "share_under",
    "bias",
)
_MINUTES = "{:,.2f}".format
_FORMATS = {
    **dict.fromkeys(["chi_square_p", "anderson_darling_p", "mmh_per_repair"], "{:.3f}".format),
    **dict.fromkeys(["aic", "chi_square", "anderson_darling", "ratio"], _MINUTES),
    "share_under": percent,
    "passes": lambda passes: "pass" if passes else "FAIL",
}
_LISTED = 10
_CONTRIBUTORS = 5


def show_system(
    rows: pl.DataFrame,
    elements: pl.DataFrame,
    items: pl.DataFrame,
    required: tuple[float | None, float | None],
) -> None:
    """`required` is the required MTTR and Mmax."""
    row = rows.row(0, named=True)
    digits = {name: 7 if "availability" in name else 4 for name in _LABELS if name in row}
    show_pairs((_LABELS[name].format(**row), figure(row[name], n)) for name, n in digits.items())
    for name, limit in zip(("MTTR", "Mmax"), required, strict=True):
        if limit is not None:
            verdict = "met" if row[f"{name.lower()}_minutes"] <= limit * SLACK else "NOT met"
            say(f"\nThe required {name} of {limit:g} minutes is {verdict}.", "bold")
    if elements.height > 1:
        say()
        show_breakdown(elements)
    say()
    if items.height > 1 and items["mttr_minutes"].round(9).n_unique() == 1:
        say("All items have the same times, so they rank by failure rate alone.", "dim")
    show_breakdown(items.head(_CONTRIBUTORS))


def show_breakdown(rows: pl.DataFrame, with_mmax: bool = False) -> None:
    names = [name for name in _BY_KEY if name in rows and (with_mmax or name != "mmax_minutes")]
    show_table(rows.select(rows.columns[0], *names))
    if "allocated_minutes" in rows:
        say("Each item is held to its allocated part of the required MTTR.", "dim")


def show_caution() -> None:
    say(
        "\nUncorrected predictions were several times too low in the field data of "
        "RADC-TR-82-185. --field-corrections applies that report's remedy."
    )


def show_records(rows: pl.DataFrame, excluded: pl.DataFrame, fits: pl.DataFrame | None) -> None:
    if rows.columns[0] == "count":
        _show_summary(rows.row(0, named=True))
    else:
        wanted = _COMPARED if "ratio" in rows else _RECORDED
        show_table(rows.select(rows.columns[0], *wanted))
    if fits is not None:
        say()
        show_table(fits)
    counts = ", ".join(
        f"{(excluded['reason'] == r).sum():,} {r.replace('_', ' ')}"
        for r in REASONS
        if r in excluded["reason"]
    )
    say(f"\n{rows['count'].sum():,} records used; left out: {counts or 'none'}.")
    if excluded.height:
        show_table(excluded.head(_LISTED))
        if excluded.height > _LISTED:
            say("--by excluded lists them all.", "dim")


def show_table(rows: pl.DataFrame) -> None:
    times = {name: _MINUTES for name in rows.columns if name.endswith("minutes")}
    show_frame(rows, formats={**times, **_FORMATS})


def _show_summary(row: dict[str, float]) -> None:
    names = [name.removesuffix("_low") for name in row if name.endswith("_low")]
    columns = [Column("minutes", [name.replace("_", " ") for name in names], numeric=False)]
    for heading, end in (("estimate", "minutes"), ("low", "low"), ("high", "high")):
        cells = (row[f"{name}_{end}"] for name in names)
        columns.append(Column(heading, ["" if cell is None else _MINUTES(cell) for cell in cells]))
    show_columns(columns)
    say("Intervals are 95 %.", "dim")
    if "ratio" in row:
        say(
            f"\n{row['share_under']:.2%} of the records are under the prediction of "
            f"{row['predicted_minutes']:,.2f} minutes (bias: {row['bias']}). "
            f"The mean differs by {row['mean_difference_minutes']:+,.2f} "
            f"and the median by {row['median_difference_minutes']:+,.2f}. "
            f"To match the mean, give predict --calibration {row['calibration']:.4g}."
        )


def show_demonstration(rows: pl.DataFrame) -> None:
    row = rows.row(0, named=True)
    say(
        f"Time {max(row['sample_size'], row.get('count', 0)):,} repairs. "
        f"Accept if the lognormal estimate of the {row['figure']} is at "
        f"most {row['accept_minutes']:,.2f} minutes. The producer's risk is "
        f"{row['producer_risk']:.1%} and the consumer's {row['consumer_risk']:.1%}."
    )
    if "verdict" in row:
        found = f"{row['count']:,} records ({row['excluded']:,} blank or zero left out)"
        if row["estimate_minutes"] is not None:
            found += f", estimate {row['estimate_minutes']:,.2f} minutes"
        say(f"{found}: {row['verdict']}.", "bold")
