"""The average-value model: loading, evaluating and sweeping."""

import tempfile
from pathlib import Path

import rmcore
from rmcore.cli import app

from .workloads import TEN_MILLION, sweep_options, sweep_scale

SIZES = (10_000, 1_000_000)


class _OnDisk:
    timeout = 300

    def setup_cache(self) -> None:
        for lrus in SIZES:
            rmcore.generate(f"study-{lrus}", lrus=lrus, seed=1)


class Load(_OnDisk):
    params = SIZES
    param_names = ("lrus",)

    def time_load(self, lrus: int) -> None:
        rmcore.load(f"study-{lrus}")

    def peakmem_load(self, lrus: int) -> None:
        self.time_load(lrus)


class Evaluate(_OnDisk):
    params = SIZES
    param_names = ("lrus",)

    def setup(self, lrus: int) -> None:
        self.study = rmcore.load(f"study-{lrus}")

    def time_system(self, _: int) -> None:
        rmcore.evaluate(self.study)

    def time_by_lru(self, _: int) -> None:
        rmcore.evaluate(self.study, by="lru")

    def time_by_skill(self, _: int) -> None:
        rmcore.evaluate(self.study, by="skill")

    def time_matrix(self, _: int) -> None:
        rmcore.matrix(self.study, "mmh")

    def time_sweep(self, _: int) -> None:
        rmcore.sweep(self.study, scale=sweep_scale())


class Stream(_OnDisk):
    def peakmem_ten_million_variants(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            output = ["-o", str(Path(folder) / "sweep.parquet")]
            app(
                ["sweep", "study-10000", *sweep_options(TEN_MILLION), *output],
                standalone_mode=False,
            )


def timeraw_start_up() -> str:
    return "import rmcore.cli"
