"""The core rules of the fleet simulation, with lists searched from end to end.

It draws nothing itself: each aircraft's failures are given to it. Time is in whole ticks.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

WORK, CALL, DEADLINE = 1, 2, 4
"""The phases of an instant. Tasks and sorties are dispatched between CALL and DEADLINE."""

Entry = tuple[int, str, str | None, int | None, str | None, str | None]
"""Time, event, tail, job, item and detail, as in a trace."""


@dataclass(frozen=True)
class Task:
    item: str
    name: str
    ticks: int
    needs: Counter[str]
    """How many from each limited pool."""


@dataclass(frozen=True)
class Failure:
    after_flying: int
    item: str
    outcome: str
    tasks: list[Task]
    """In order; a removal's last is the shop's."""


@dataclass(frozen=True)
class Mission:
    name: str
    fleet: str
    takeoffs: list[int]
    flies_on: Callable[[int], bool]
    """Of a day, counted from 0."""
    aircraft: int
    ticks: int
    delay: int


@dataclass(eq=False)
class Aircraft:
    tail: str
    fleet: str
    failures: Iterator[Failure]
    next_failure: Failure | None = None
    flown: int = 0
    """Since its last failure."""
    flying: bool = False
    status: str = "standing"
    jobs: list["Job"] = field(default_factory=list)


@dataclass(eq=False)
class Job:
    number: int
    aircraft: Aircraft
    failure: Failure
    step: int
    in_shop: bool = False
    half_done: bool = False
    part_expected: int = 0

    @property
    def task(self) -> Task:
        return self.failure.tasks[self.step]


@dataclass(eq=False)
class Flight:
    mission: Mission
    wanted: int


class Simulator:
    """`stock` holds the parts that can run out. `depot` has the ticks until the depot replaces one,
    and `resupply` those for which an aircraft expects to wait.
    """

    def __init__(
        self,
        aircraft: list[Aircraft],
        missions: list[Mission],
        pools: Counter[str],
        stock: dict[str, int],
        depot: dict[str, int],
        resupply: dict[str, int],
        day: int,
    ) -> None:
        self.free, self.stock, self.depot, self.day = pools.copy(), dict(stock), depot, day
        self.resupply = resupply
        self.now = self.jobs_opened = 0
        self.calendar: list[tuple[int, int, Callable[[], None]]] = []
        self.fleets = list(dict.fromkeys(one.fleet for one in aircraft))
        self.ready = list(aircraft)
        self.flights: list[Flight] = []
        self.queue: list[Job] = []
        self.backorders: list[Job] = []
        self.log: list[Entry] = []
        for mission in missions:
            for takeoff in mission.takeoffs:
                self.after(takeoff, CALL, partial(self.call, mission))

    def after(self, ticks: int, phase: int, event: Callable[[], None]) -> None:
        self.calendar.append((self.now + ticks, phase, event))
        self.calendar.sort(key=lambda entry: entry[:2])

    def run(self, until: int) -> list[Entry]:
        while self.calendar and self.calendar[0][0] < until:
            self.now, _, event = self.calendar.pop(0)
            event()
            if not self.calendar or self.calendar[0][:2] >= (self.now, DEADLINE):
                self.assign_aircraft()
                self.start_waiting_tasks()
        return self.log

    def note(
        self, event: str, job: Job, item: str | None = None, detail: str | None = None
    ) -> None:
        self.log.append((self.now, event, job.aircraft.tail, job.number, item, detail))

    # Rule 1: a sortie takes a ready aircraft, or is cancelled.

    def call(self, mission: Mission) -> None:
        self.after(self.day, CALL, partial(self.call, mission))
        if mission.flies_on(self.now // self.day):
            self.flights.append(flight := Flight(mission, mission.aircraft))
            self.after(mission.delay, DEADLINE, partial(self.cancel, flight))

    def assign_aircraft(self) -> None:
        for flight in sorted(self.flights, key=lambda f: self.fleets.index(f.mission.fleet)):
            for aircraft in [a for a in self.ready if a.fleet == flight.mission.fleet][
                : flight.wanted
            ]:
                self.ready.remove(aircraft)
                flight.wanted -= 1
                aircraft.flying = True
                self.after(
                    flight.mission.ticks, WORK, partial(self.land, aircraft, flight.mission.ticks)
                )
                self.log.append(
                    (self.now, "takeoff", aircraft.tail, None, None, flight.mission.name)
                )
                self.update_status(aircraft)

    def cancel(self, flight: Flight) -> None:
        self.flights.remove(flight)
        self.log += [(self.now, "cancel", None, None, None, flight.mission.name)] * flight.wanted

    # Rule 2: failures come with flight hours, and ground the aircraft on landing.

    def land(self, aircraft: Aircraft, ticks: int) -> None:
        self.log.append((self.now, "land", aircraft.tail, None, None, None))
        aircraft.flying = False
        aircraft.flown += ticks
        failure = aircraft.next_failure or next(aircraft.failures)
        while failure.after_flying < aircraft.flown:
            aircraft.flown -= failure.after_flying
            aircraft.jobs.append(job := self.open_job(aircraft, failure, 0))
            self.note("action", job, failure.item, failure.outcome)
            self.request(job)
            failure = next(aircraft.failures)
        aircraft.next_failure = failure
        self.update_status(aircraft)

    def open_job(self, aircraft: Aircraft, failure: Failure, step: int) -> Job:
        self.jobs_opened += 1
        return Job(self.jobs_opened, aircraft, failure, step, in_shop=step > 0)

    # Rule 4: a task starts when all that it needs is free; by priority, then first come.

    def request(self, job: Job) -> None:
        if job.task.needs:
            self.note("queue", job, job.task.item, job.task.name)
            self.queue.append(job)
        else:
            self.start(job)

    def start_waiting_tasks(self) -> None:
        for job in sorted(self.queue, key=lambda job: job.in_shop):
            if job.task.needs <= self.free:
                self.queue.remove(job)
                self.start(job)

    def start(self, job: Job) -> None:
        self.note("start", job, job.task.item, job.task.name)
        self.free -= job.task.needs
        if job.task.name == "remove_replace" and not job.half_done:
            self.after(job.task.ticks // 2, WORK, partial(self.unit_removed, job))
        else:
            self.finish_later(job)

    def finish_later(self, job: Job) -> None:
        done = job.task.ticks // 2 if job.task.name == "remove_replace" else 0
        self.after(job.task.ticks - done, WORK, partial(self.task_ends, job))

    def release_crew(self, job: Job) -> None:
        self.note("end", job, job.task.item, job.task.name)
        self.free += job.task.needs

    # Rule 3: an action runs its tasks in order.

    def task_ends(self, job: Job) -> None:
        self.release_crew(job)
        job.step += 1
        if job.in_shop:
            self.leave_shop(job)
        elif job.step < len(job.failure.tasks) and not job.task.name.startswith("bench"):
            self.request(job)
        else:
            self.note("close", job)
            job.aircraft.jobs.remove(job)
            self.update_status(job.aircraft)

    # Rule 5: half of remove_replace takes the unit out, and a spare is demanded.

    def unit_removed(self, job: Job) -> None:
        part, job.half_done = job.failure.item, True
        self.note("remove", job, part)
        if self.stock.get(part, 1) > 0:
            if part in self.stock:
                self.stock[part] -= 1
            self.note("issue", job, part)
            self.finish_later(job)
        else:
            self.release_crew(job)
            self.note("backorder", job, part)
            self.backorders.append(job)
            job.part_expected = self.now + self.resupply[part]
            self.update_status(job.aircraft)
        self.request(self.open_job(job.aircraft, job.failure, len(job.failure.tasks) - 1))

    # Rule 6: the unit returns from the shop, or another from the depot.

    def leave_shop(self, job: Job) -> None:
        part, to_depot = job.failure.item, job.failure.outcome == "nrts"
        if to_depot:
            self.note("to_depot", job, part)
        self.note("close", job)
        if part in self.stock and to_depot:
            self.after(self.depot[part], WORK, partial(self.part_arrives, part))
        elif part in self.stock:
            self.part_arrives(part)

    def part_arrives(self, part: str) -> None:
        self.log.append((self.now, "return", None, None, part, None))
        waiting = [job for job in self.backorders if job.failure.item == part]
        if not waiting:
            self.stock[part] += 1
            return
        job = min(waiting, key=self.other_parts_expected)
        self.backorders.remove(job)
        self.note("issue", job, part)
        self.request(job)
        self.update_status(job.aircraft)

    def other_parts_expected(self, job: Job) -> int:
        others = (other for other in job.aircraft.jobs if other in self.backorders and other != job)
        return max((max(other.part_expected, self.now) for other in others), default=-1)

    # Rule 7: NORS while a part is missing, NORM while otherwise down.

    def holes(self, aircraft: Aircraft) -> int:
        return sum(job in self.backorders for job in aircraft.jobs)

    def update_status(self, aircraft: Aircraft) -> None:
        if aircraft.jobs:
            status = "nors" if self.holes(aircraft) else "repair"
        else:
            status = "flying" if aircraft.flying else "standing"
        if status != aircraft.status:
            aircraft.status = status
            self.log.append((self.now, "status", aircraft.tail, None, None, status))
            if status == "standing":
                self.ready.append(aircraft)
