"""The fleet simulation."""

import tempfile

import rmcore

from .squadron import squadron


class Simulate:
    def setup(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            self.squadron = squadron(folder)
            self.wing = squadron(folder, times=42, lrus=10_000)

            rmcore.example("helicopter-company", f"{folder}/company")
            self.company = rmcore.load_scenario(f"{folder}/company")

    def time_helicopter_company(self) -> None:
        rmcore.simulate(self.company, replications=30, threads=1)

    def time_squadron(self) -> None:
        rmcore.simulate(self.squadron, replications=30, threads=1)

    def time_squadron_on_all_cores(self) -> None:
        rmcore.simulate(self.squadron, replications=30)

    def peakmem_1000_aircraft(self) -> None:
        rmcore.simulate(self.wing, replications=2)
