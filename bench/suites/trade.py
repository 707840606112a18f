"""Trade studies on 10,000 LRUs."""

import polars as pl

import rmcore

from .workloads import UNCERTAIN


class Trade:
    def setup(self) -> None:
        self.study = rmcore.generate(lrus=10_000, seed=1)
        drivers = rmcore.evaluate(self.study, "subsystem", top=100)
        self.options = drivers.select(
            name="subsystem", cost="mttr", changes=pl.col("subsystem") + ":mfhbma=2"
        )

    def time_sensitivity(self) -> None:
        rmcore.sensitivity(self.study, "availability")

    def time_tradeoff_curve(self) -> None:
        rmcore.tradeoff(
            self.study, "*:mfhbma", "availability", target=0.6, scale={"*:cnd.rate": "0:1:100"}
        )

    def time_uncertainty(self) -> None:
        rmcore.uncertainty(self.study, cv=UNCERTAIN, samples=1000)

    def time_frontier_of_100_options(self) -> None:
        rmcore.select(self.study, self.options, frontier=True)
