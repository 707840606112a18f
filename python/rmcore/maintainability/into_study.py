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
_SHOP_LEVELS = ("intermediate", "shop")


def with_predicted_times(study: Study, items: pl.DataFrame) -> Study:
    """A copy of the study with its task hours from `predict(..., by="item")`.

    Items are matched to LRUs and subsystems by id. Those of the level `intermediate` or `shop` set
    their LRU's `bench_repair`; those of `depot` are left out. The others set their subsystem's
    flight-line tasks, weighted by failure rate. A task that the prediction has no time for is kept.
    """
    require_study(study)
    needed = {"item", "level", "failure_rate", "mttr_minutes"}
    if not isinstance(items, pl.DataFrame) or not needed.issubset(items.columns):
        raise InputError('expected the result of rmcore.predict(..., by="item")')
    level = pl.col("level").str.to_lowercase().fill_null("")
    owners = pl.concat(
        [
            study._lrus.select(item="id", owner="subsystem"),
            study._subsystems.select(item="id", owner="id"),
        ]
    )
    items = items.filter(level != "depot").join(owners, "item", "left", maintain_order="left")
    strangers, items = items.filter(pl.col("owner").is_null())["item"], items.drop_nulls("owner")
    if items.is_empty():
        raise InputError("no predicted item has the id of an LRU or a subsystem of the study")
    if len(strangers):
        warn(f"the study lacks {len(strangers):,} predicted items, such as {quoted(strangers[0])}")

    hours = [
        items.filter(level.is_in(_SHOP_LEVELS)).select(
            "item", event=pl.lit("bench_repair"), new=pl.col("mttr_minutes") / 60
        )
    ]
    on_aircraft = items.filter(~level.is_in(_SHOP_LEVELS), pl.col("failure_rate") > 0)
    for event, parts in _EVENTS.items():
        if names := [f"{part}_minutes" for part in parts if f"{part}_minutes" in items]:
            rate = pl.col("failure_rate")
            mean = (pl.sum_horizontal(names) * rate).sum() / rate.sum()
            hours.append(on_aircraft.group_by(item="owner").agg(event=pl.lit(event), new=mean / 60))
    tasks = study.tasks.join(
        pl.concat(hours).filter(pl.col("new") > 0), ["item", "event"], "left", maintain_order="left"
    )
    # The spread keeps its proportion to the mean.
    stretch = pl.when(pl.col("hours") > 0).then(pl.col("new") / pl.col("hours")).fill_null(1)
    tasks = tasks.with_columns(
        pl.col("sd_hours") * stretch, hours=pl.coalesce("new", "hours")
    ).drop("new")
    return Study(
        subsystems=study.subsystems,
        lrus=study.lrus,
        tasks=tasks,
        distributions=study.distributions,
        name=study.name,
    )
