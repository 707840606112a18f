"""Commands for trade studies."""

from typing import Annotated

from typer import Option

from rmcore.cli.app import command
from rmcore.cli.options import Cases, Output, Reading, Scale, Set, StudyPath, Threads, pairs


@command("Trade studies", "sweep radio --scale AC320:mfhbma=1,1.2,1.4")
def sweep(
    path: StudyPath,
    reading: Reading,
    output: Output,
    scale: Scale = None,
    replace: Set = None,
    cases: Cases = None,
    subsystem: Annotated[str | None, Option(metavar="ID", help="Give its figures alone.")] = None,
    threads: Threads = None,
) -> None:
    """The system figures for every combination of changes.

    An ADDRESS is ITEM:FIELD. ITEM is an id or a glob. FIELD is mfhbma, rate, cnd.rate,
    minor.rate, ok.rate, nrts.share, EVENT.hours or EVENT.crew; flightline and shop stand for all
    their events.
    """
    from rmcore.trade.grid import make_grid
    from rmcore.trade.sweep import SweepPlan
    from rmcore.views.terminal import ROWS, show_frame

    grid = make_grid(pairs("scale", scale), pairs("set", replace), cases, reading.conventions())
    plan = SweepPlan(reading.load(path), grid, subsystem, threads)
    if output.for_people:
        keys = grid.labels.width + len(grid.axes)
        show_frame(plan.run(0, min(ROWS, grid.variants)), keys=keys, total=grid.variants)
    else:
        output.stream(plan.batches(), grid.variants)
