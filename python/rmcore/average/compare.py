"""`compare`: configurations side by side, as in the DAIS report's Table 1."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from rmcore.average.evaluate import burden, evaluate
from rmcore.average.figures import DEFAULT_FIGURE, SYSTEM_FIGURES
from rmcore.average.rollups import subsystem_figures
from rmcore.errors import InputError, choose
from rmcore.study.model import Study, require_study


def compare(
    *studies: Study | Sequence[Study], by: str = "system", figure: str = DEFAULT_FIGURE
) -> pl.DataFrame:
    """Two or more studies against the first.

    Args:
        by: `system` gives each `study`, its figures, and each `FIGURE_percent_better`.
            `subsystem` gives what accounts for the difference in one figure, largest first:
            `study`, `subsystem`, `name`, `baseline`, `value`, `difference`, `share`.
        figure: the system figure whose difference is explained.
    """
    flat: list[Any] = [
        s for group in studies for s in (group if isinstance(group, list | tuple) else [group])
    ]
    for study in flat:
        require_study(study)
    if len(flat) < 2:
        raise InputError("compare needs at least two studies")
    names = [study.name for study in flat]
    names = [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
    figure = choose("figure", figure, SYSTEM_FIGURES)

    if choose("by", by, ("system", "subsystem")) == "subsystem":
        others = zip(flat[1:], names[1:], strict=True)
        return pl.concat(_differences(flat[0], study, name, figure) for study, name in others)
    figures = pl.concat(evaluate(study) for study in flat)
    return figures.select(
        pl.Series("study", names), pl.all(), *map(_percent_better, SYSTEM_FIGURES)
    )


def _percent_better(figure: str) -> pl.Expr:
    value, first = pl.col(figure), pl.col(figure).first()
    gain = value - first if figure == "availability" else first - value
    percent = pl.when(gain == 0).then(0.0).otherwise(100 * gain / first)
    return pl.when(percent.is_finite()).then(percent).alias(f"{figure}_percent_better")


def _differences(first: Study, other: Study, name: str, figure: str) -> pl.DataFrame:
    """Subsystems are matched by id. One that a study lacks costs nothing there."""
    before, after = (
        subsystem_figures(study).select("subsystem", "name", figure, burden=burden(figure))
        for study in (first, other)
    )
    both = before.join(after, "subsystem", "full", coalesce=True).sort("subsystem")
    absent = 1.0 if figure == "availability" else 0.0
    baseline, value = pl.col(figure).fill_null(absent), pl.col(f"{figure}_right").fill_null(absent)
    change = both["burden_right"].fill_null(0) - both["burden"].fill_null(0)
    # Differences that cancel leave only rounding, of which a share means nothing.
    total = float(change.sum())
    cancel = abs(total) <= 1e-9 * float(change.abs().sum())
    rows = both.select(
        study=pl.lit(name),
        subsystem="subsystem",
        name=pl.coalesce("name_right", "name"),
        baseline=baseline,
        value=value,
        difference=value - baseline,
        share=pl.lit(None, pl.Float64) if cancel else change / total + 0.0,
    )
    return rows.sort(pl.lit(change.abs()), descending=True, maintain_order=True)
