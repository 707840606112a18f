"""Replays a trace, asserting that it is possible, and totals it up afresh."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import groupby

from rmcore.fleet.metrics import NORM_STATUSES

GROUNDING_TASKS = ("inspection", "recovery", "combat_damage", "cannibalize")
STAGES = {
    "delay": "delayed",
    "queue": "queued",
    "start": "working",
    "defer": "deferred",
    "pause": None,
    "end": None,
}


@dataclass
class Job:
    tail: str
    grounds: bool = False
    is_squawk: bool = False
    by_crew_chief: bool = False
    stage: str | None = None
    task: str | None = None
    part: str | None = None
    demands: dict = field(default_factory=dict)
    units: list = field(default_factory=list)


def pool_of(unit):
    return unit.rpartition(" ")[0]


class Auditor:
    def __init__(self, run, seed):
        self.model = model = run.scenario._model
        self.sizes = {name: size for (_, name), size in model.sizes.items()}
        self.by_name = (run.trace["event"] == "on_duty").any()
        self.initial = dict(model.parts.drop_nulls("stock")["lru", "stock"].rows())
        self.stock, self.away = Counter(self.initial), Counter()
        self.jobs, self.present, self.holders, self.in_the_air = {}, {}, {}, set()
        self.status = dict.fromkeys(model.tails, "standing")
        self.totals = defaultdict(float)
        self.needs = model.tasks["need"].to_list()

        self.now = -24 * model.settings.warmup_days
        rows = zip(run.trace.rows(), model.kernel.trace(seed, 0)[4], strict=True)
        for hours, instant in groupby(rows, key=lambda row: row[0][0]):
            self.pass_time(hours)
            for row, subject in instant:
                self.apply(*row[1:], subject)
            self.check_instant()
        self.pass_time(24 * model.settings.days)

    def count(self, *key):
        self.totals[key] += self.now >= 0

    def apply(self, event, tail, number, item, detail, subject):
        job = number and self.jobs.setdefault(number, Job(tail))
        self.count(event, tail and tail.split("-")[0])
        if event in STAGES:
            self.change_stage(job, event, detail, subject)
        match event:
            case "action" | "ground" | "open":
                job.grounds, job.is_squawk = event != "open" or detail in GROUNDING_TASKS, False
            case "squawk":
                job.is_squawk = True
            case "crew_chief":
                job.by_crew_chief = True
            case "close":
                assert self.jobs.pop(number).stage not in ("working", "awaiting")
            case "take":
                assert detail in self.present and detail not in self.holders, (
                    "not at work, or on two jobs"
                )
                self.holders[detail] = number
                job.units.append(detail)
            case "on_duty" | "overtime" | "recall":
                self.present[detail] = event
            case "off_duty":
                assert detail not in self.holders, "left in the middle of a task"
                del self.present[detail]
            case "takeoff":
                assert self.status[tail] != "lost"
                self.take_off(tail)
            case "land":
                self.in_the_air.remove(tail)
            case "status":
                self.status[tail] = detail
                if detail == "test_flight":
                    self.take_off(tail)
            case "remove" | "return":
                change = 1 if event == "remove" else -1
                self.away[item] += change
                self.stock[item] += event == "return"
                assert item not in self.initial or self.away[item] >= 0, "a unit came from nowhere"
            case "issue":
                self.stock[item] -= 1
                job.stage = None if job.stage == "awaiting" else job.stage
            case "backorder":
                job.stage, job.part = "awaiting", item
                # A donor gives up a unit as it begins to wait for one. An unnamed donor has no
                # task, and its unit goes straight to the job that borrows it.
                self.stock[item] += job.task == "cannibalize"

    def take_off(self, tail):
        own = [
            job for job in self.jobs.values() if job.tail == tail and (job.grounds or job.is_squawk)
        ]
        assert not any(job.grounds or job.stage == "working" for job in own), "a down aircraft flew"
        assert tail not in self.in_the_air
        self.in_the_air.add(tail)

    def change_stage(self, job, event, task, subject):
        assert (job.stage == "working") == (event in ("pause", "end"))
        job.stage = STAGES[event]
        if task:
            demands = self.model.needs[self.needs[subject]].demands
            job.task, job.demands = (
                task,
                {("skill", "crew chief"): 1} if job.by_crew_chief else dict(demands),
            )
        if event == "end" and task == "inspection":
            self.count("inspection", job.tail.split("-")[0])
        if event in ("pause", "end"):
            for unit in job.units:
                del self.holders[unit]
            job.units = []

    def busy(self):
        """By pool. Those followed by name are in the trace; the others are in the tasks."""
        busy = Counter(map(pool_of, self.holders))
        for job in self.at("working"):
            busy.update(
                {
                    p[1]: n
                    for p, n in job.demands.items()
                    if not (self.by_name and p[1] in self.sizes)
                }
            )
        return busy

    def at(self, stage):
        return [job for job in self.jobs.values() if job.stage == stage]

    def check_instant(self):
        assert not self.at(None), "a job is in no state"
        if self.by_name:
            free = Counter(
                pool_of(u)
                for u, why in self.present.items()
                if why == "on_duty" and u not in self.holders
            )
            assert all(
                unit in self.holders for unit, why in self.present.items() if why == "overtime"
            )
        else:
            busy = self.busy()
            free = {pool: size - busy[pool] for pool, size in self.sizes.items()}
            assert min(free.values(), default=0) >= 0, "more at work than there are"
        for job in self.at("queued"):
            assert any(free[p[1]] < n for p, n in job.demands.items() if p[1] in self.sizes), (
                "waits for nothing"
            )
        assert all(job.is_squawk for job in self.at("deferred"))

        owed = Counter(job.part for job in self.at("awaiting"))
        for part, initial in self.initial.items():
            assert self.stock[part] + self.away[part] - owed[part] == initial, (
                "units are not conserved"
            )
            assert self.stock[part] >= 0 and not (self.stock[part] and owed[part])

        for tail, status in self.status.items():
            grounding = [job for job in self.jobs.values() if job.tail == tail and job.grounds]
            assert (status == "nors") == any(job.stage == "awaiting" for job in grounding)
            assert bool(grounding) == (
                status in ("nors", *NORM_STATUSES) and status != "test_flight"
            )
            assert (tail in self.in_the_air) == (status in ("flying", "test_flight"))

    def pass_time(self, until):
        hours, self.now = max(0, until - max(self.now, 0)), until
        for tail, status in self.status.items():
            self.totals["status", tail.split("-")[0], status] += hours
        for pool, count in self.busy().items():
            self.totals["worked", pool] += count * hours
        for pool, count in (
            Counter(map(pool_of, self.present)) if self.by_name else self.sizes
        ).items():
            self.totals["present", pool] += count * hours
        for job in self.at("queued"):
            for _, pool in job.demands:
                self.totals["queue", pool] += hours
        for job in self.at("awaiting"):
            self.totals["owed", job.part] += hours
