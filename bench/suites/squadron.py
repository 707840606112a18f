"""The simulation benchmark's scenario, at any size."""

from pathlib import Path

import polars as pl

import rmcore

SKILLS = ("computers", "instruments", "navigation", "radio", "weapons")


def squadron(
    folder: str | Path, times: int = 1, lrus: int = 100, days: int = 365
) -> rmcore.Scenario:
    """24 aircraft, 40 sorties a day, five crew pools and finite stock; or `times` all that."""
    folder = Path(folder) / f"squadron-{times}-{lrus}-{days}"
    study = rmcore.generate(lrus=lrus, seed=1)
    tasks = study.tasks.with_columns(pl.col("skills").replace("countermeasures", "weapons"))
    folder.mkdir(exist_ok=True)
    for name, table in (("subsystems", study.subsystems), ("lrus", study.lrus), ("tasks", tasks)):
        table.write_parquet(folder / f"{name}.parquet")
    # The mean number of units at the depot, and a margin.
    away = pl.col("nrts_per_1000fh") * 480 * times * 80 / 24_000
    stock = rmcore.evaluate(study, "lru").select("lru", stock=(away + 2 * away.sqrt()).ceil())
    stock.write_parquet(folder / "stock.parquet")
    crews = ", ".join(f'{{ skill = "{skill}", count = {5 * times} }}' for skill in SKILLS)
    (folder / "squadron.toml").write_text(
        f"""
        days = {days}
        fleets = [{{ name = "squadron", study = ".", aircraft = {24 * times} }}]
        technicians = [{crews}]
        supply = {{ depot_hours = 480, stock = "stock.parquet" }}
        [[missions]]
        name = "patrol"
        takeoffs = ["06:00", "10:00", "14:00", "18:00"]
        aircraft = {10 * times}
        hours = 2
        """
    )
    return rmcore.load_scenario(folder / "squadron.toml")
