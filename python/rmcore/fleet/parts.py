"""The parts of a scenario. LRUs of the same id are one part in all fleets."""

import numpy as np
import polars as pl

from rmcore.errors import quoted
from rmcore.fleet.checks import Checker
from rmcore.fleet.settings import Settings
from rmcore.study.items import positions
from rmcore.study.model import Study

_TIMES = ("depot_hours", "stockout_hours", "scrap_hours")


def with_parts(
    outcomes: pl.DataFrame,
    studies: list[Study],
    stock: pl.DataFrame,
    settings: Settings,
    checker: Checker,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The outcomes with each one's `part`, and the parts. The first study with a value gives it."""
    lrus = pl.concat(
        study._lrus.select(
            "qpa",
            *(n if n in study._lrus else pl.lit(None, pl.Float64).alias(n) for n in _TIMES),
            lru="id",
        )
        for study in studies
    )
    parts = (
        lrus.group_by("lru")
        .agg(pl.all().drop_nulls().first())
        .join(stock, "lru", "left")
        .sort("lru")
    )
    depot = pl.coalesce("depot_hours", settings.supply.depot_hours)
    parts = parts.with_columns(
        has_depot_hours=depot.is_not_null(),
        depot_hours=depot.fill_null(0),
        scrap_hours=pl.coalesce("scrap_hours", settings.shops.scrap_hours, depot, 0),
        stockout_hours=pl.coalesce("stockout_hours", settings.supply.stockout_hours, depot),
    )
    outcomes = outcomes.with_columns(part=positions(outcomes["lru"], parts["lru"]))

    removals = outcomes.drop_nulls("part")
    own = parts[removals["part"]]
    endless = own.filter(
        (removals["p_stockout"] > 0) & own["stock"].is_null() & own["stockout_hours"].is_null()
    )
    if endless.height:
        checker.refuse(
            ("supply", "stockout_hours"),
            f"is missing, and {quoted(endless['lru'][0])} has a p_stockout",
        )

    # The mean time from a removal until that unit, or another, is back: the expected wait.
    away = removals["bench_hours"] + own["depot_hours"] * removals["to_depot"]
    part, rate = removals["part"].to_numpy(), removals["rate"].to_numpy()
    rates = np.bincount(part, rate, parts.height)
    pipeline = pl.Series(
        np.bincount(part, rate * away.to_numpy(), parts.height) / np.where(rates, rates, 1)
    )
    resupply = pl.when(pl.col("stock").is_null()).then("stockout_hours").otherwise(pipeline)
    return outcomes, parts.with_columns(resupply_hours=resupply.fill_null(0))
