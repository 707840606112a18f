"""Predicted times as the task hours of a study."""

import polars as pl

from rmcore.errors import InputError, quoted, warn
from rmcore.study.model import Study, require_study

_EVENTS = {
    "setup": ("preparation",),
    "troubleshoot": ("fault_isolation",),
    "remove_replace": ("spare_retrieval", "disassembly", "interchange", "reassembly", "unsplit"),
    "verify_replace": ("alignment", "checkout", "start_up"),
}
_SHOP_LEVELS = ("shop", "bench", "intermediate")
_LEVEL = pl.col("level").str.to_lowercase().fill_null("")


def with_predicted_times(study: Study, items: pl.DataFrame) -> Study:
    """A copy of the study with its task hours from `predict(..., by="item")`.

    Items are matched to LRUs and subsystems by id. Those of the level `shop`, `bench` or
    `intermediate` set their LRU's `bench_repair`; those of `depot` are left out. The others set
    their subsystem's flight-line tasks, weighted by failure rate. LRUs and tasks that the
    prediction has no time for keep theirs.
    """
    require_study(study)
    needed = {"item", "level", "failure_rate", "mttr_minutes"}
    if not isinstance(items, pl.DataFrame) or not needed.issubset(items.columns):
        raise InputError('expected the result of rmcore.predict(..., by="item")')
    removals = pl.sum_horizontal("p_repair", "p_ok", "p_nrts")
    shares = (removals / removals.sum().over("subsystem")).fill_nan(0)
    owners = pl.concat(
        [
            study._lrus.select(item="id", owner="subsystem", covered=shares),
            study._subsystems.select(item="id", owner="id", covered=1.0),
        ]
    )
    items = items.filter(_LEVEL != "depot").join(owners, "item", "left", maintain_order="left")
    strangers, items = items.filter(pl.col("owner").is_null())["item"], items.drop_nulls("owner")
    if items.is_empty():
        raise InputError("no predicted item has the id of an LRU or a subsystem of the study")
    if len(strangers):
        warn(f"the study lacks {len(strangers):,} predicted items, such as {quoted(strangers[0])}")

    tasks = study.tasks.join(_task_hours(items), ["item", "event"], "left", maintain_order="left")
    if not tasks["new"].count():
        raise InputError("no predicted time belongs to a task of the study; check the levels")
    new = pl.col("covered") * pl.col("new") + (1 - pl.col("covered")) * pl.col("hours")
    # The spread keeps its proportion to the mean.
    stretch = pl.when(pl.col("hours") > 0).then(new / pl.col("hours")).fill_null(1)
    tasks = tasks.with_columns(pl.col("sd_hours") * stretch, hours=pl.coalesce(new, "hours"))
    return Study(
        subsystems=study.subsystems,
        lrus=study.lrus,
        tasks=tasks.drop("new", "covered"),
        distributions=study.distributions,
        name=study.name,
    )


def _task_hours(items: pl.DataFrame) -> pl.DataFrame:
    """For each `item` and `event`: the `new` hours, and the share of removals `covered` by them."""
    in_shop, rate = _LEVEL.is_in(_SHOP_LEVELS), pl.col("failure_rate")
    bench = {"event": pl.lit("bench_repair"), "new": pl.col("mttr_minutes") / 60}
    hours = [items.filter(in_shop).select("item", **bench, covered=1.0)]
    subsystems = items.filter(~in_shop, rate > 0).group_by(item="owner")
    for event, parts in _EVENTS.items():
        if names := [f"{part}_minutes" for part in parts if f"{part}_minutes" in items]:
            mean = (pl.sum_horizontal(names) * rate).sum() / rate.sum()
            covered = pl.col("covered").sum().clip(0, 1)
            hours.append(subsystems.agg(event=pl.lit(event), new=mean / 60, covered=covered))
    return pl.concat(hours).filter(pl.col("new") > 0)
