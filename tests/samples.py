"""Studies for tests: the shipped ones, edits of them, and ones that hypothesis draws."""

from pathlib import Path

import polars as pl
import pytest
from hypothesis import strategies as st

import rmcore
from rmcore.reference import average
from rmcore.study.schema import FLIGHTLINE_EVENTS, SHOP_EVENTS

EXAMPLES = Path(rmcore.__file__).parent / "examples"
LRU_COLUMNS = ["id", "subsystem", "p_repair", "p_ok", "p_nrts"]


def exactly(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=1e-300)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def rebuilt(study, **tables):
    own = {"subsystems": study.subsystems, "lrus": study.lrus, "tasks": study.tasks}
    return rmcore.Study(**own | tables)


def as_reference(study):
    return average.from_rows(*(t.to_dicts() for t in (study.subsystems, study.lrus, study.tasks)))


def from_rows(rows):
    subsystems, lrus, tasks = rows
    return rmcore.Study(
        subsystems=pl.DataFrame(subsystems),
        lrus=pl.DataFrame(lrus or None, schema=None if lrus else LRU_COLUMNS),
        tasks=pl.DataFrame(tasks, infer_schema_length=None),
    )


def sometimes_zero(least, most):
    return st.one_of(st.floats(least, most), st.floats(least, most), st.just(0.0))


@st.composite
def study_rows(draw, every_task=False, mfhbma=(0.01, 1e5)):
    """The rows of three tables, with zero probabilities and subsystems that have no LRU."""
    subsystems, lrus, tasks = [], [], []

    def add_task(item, event, occurs):
        if occurs or every_task:
            work = {
                "hours": draw(sometimes_zero(0.01, 20)),
                "crew": draw(st.sampled_from([1, 2, 1.3])),
            }
            tasks.append(
                {
                    "item": item,
                    "event": event,
                    **work,
                    "skills": draw(st.sampled_from(["a", "b", None])),
                }
            )

    for s in range(draw(st.integers(1, 4))):
        count = draw(st.integers(0, 3))
        weights = [draw(sometimes_zero(0.001, 1)) for _ in range(2 + 3 * count)]
        weights[0] += not any(weights)
        total = sum(weights) * draw(st.sampled_from([1, 0.9997, 1.004]))
        p = [min(1.0, weight / total) for weight in weights]
        row = {"id": f"S{s}", "mfhbma": draw(st.floats(*mfhbma)), "p_cnd": p[0], "p_minor": p[1]}
        subsystems.append(row | {"group": f"G{s % 2}"})
        outcomes = {"cnd": p[0], "minor": p[1], "repair": sum(p[2:])}
        for event in FLIGHTLINE_EVENTS:
            add_task(
                f"S{s}", event, any(outcomes[o] and event in average.EVENTS_OF[o] for o in outcomes)
            )
        for n in range(count):
            own = p[2 + 3 * n : 5 + 3 * n]
            lrus.append(dict(zip(LRU_COLUMNS, [f"S{s}L{n}", f"S{s}", *own], strict=True)))
            for event, probability in zip(SHOP_EVENTS, own, strict=True):
                add_task(f"S{s}L{n}", event, probability > 0)
    return subsystems, lrus, tasks
