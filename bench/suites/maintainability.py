"""A prediction of 100,000 items and 1,000,000 field records, from CSV."""

import tempfile

import rmcore

from .workloads import write_items, write_records


class RepairTimes:
    def setup(self) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.items = write_items(self.folder.name, 100_000)
        self.records = write_records(self.folder.name, 1_000_000)

    def teardown(self) -> None:
        self.folder.cleanup()

    def time_predict(self) -> None:
        rmcore.predict(self.items)

    def time_records(self) -> None:
        rmcore.repair_times(self.records)

    def peakmem_records_by_item(self) -> None:
        rmcore.repair_times(self.records, "item")
