"""Rust against Appendix C in plain Python."""

from collections import defaultdict

from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import rmcore
from rmcore.average.figures import MATRIX_FIGURES, SYSTEM_FIGURES
from rmcore.reference import average
from rmcore.study.schema import FLIGHTLINE_EVENTS
from tests.samples import exactly, from_rows, study_rows


@given(study_rows(), st.sampled_from(MATRIX_FIGURES))
def test_matrices(rows, figure):
    ours = rmcore.matrix(from_rows(rows), figure)
    reference = {s.id: average.matrix(s, figure) for s in average.from_rows(*rows)}
    assert ours.height == 2 * len(rows[0]) + 3 * len(rows[1])
    for row in ours.iter_rows(named=True):
        cells, key = reference[row["subsystem"]], (row["item"], row["outcome"])
        for event in FLIGHTLINE_EVENTS:
            assert row[event] == exactly(cells.get((*key, event), 0))
        assert row["shop"] == exactly(cells.get((*key, f"bench_{row['outcome']}"), 0))
        assert row["total"] == exactly(average.outcome_totals(cells)[key])


@given(study_rows())
def test_system_subsystems_and_groups(rows):
    study, reference = from_rows(rows), average.from_rows(*rows)
    assert rmcore.evaluate(study).row(0, named=True) == exactly(average.system_figures(reference))
    for by, key in (("subsystem", "id"), ("group", "group")):
        for row in rmcore.evaluate(study, by).iter_rows(named=True):
            members = [
                s for s, typed in zip(reference, rows[0], strict=True) if typed[key] == row[by]
            ]
            assert {name: row[name] for name in SYSTEM_FIGURES} == exactly(
                average.system_figures(members)
            )


@given(study_rows())
def test_lrus_events_and_skills(rows):
    skills = {(task["item"], task["event"]): task["skills"] for task in rows[2]}
    expected = {by: defaultdict(float) for by in ("lru", "event", "skill")}
    for subsystem in average.from_rows(*rows):
        for (item, _, event), mmh in average.matrix(subsystem, "mmh_per_1000fh").items():
            expected["lru"][item] += mmh
            expected["event"][event] += mmh
            expected["skill"][skills.get((item if "bench" in event else subsystem.id, event))] += (
                mmh
            )
    study = from_rows(rows)
    for by, sums in expected.items():
        ours = dict(rmcore.evaluate(study, by).select(by, "mmh_per_1000fh").iter_rows())
        assert ours == exactly({key: sums[key] for key in ours})
        assert by == "lru" or sum(ours.values()) == exactly(sum(sums.values()))


@given(study_rows(), st.randoms(use_true_random=True))
def test_row_order_changes_no_bit(rows, random):
    first, second = from_rows(rows), from_rows([random.sample(t, len(t)) for t in rows])
    for by in ("system", "group", "subsystem", "lru", "event", "skill"):
        assert_frame_equal(
            rmcore.evaluate(first, by), rmcore.evaluate(second, by), check_exact=True
        )
    assert rmcore.matrix(first).equals(rmcore.matrix(second))
    scale = {"*:mfhbma": [0.7, 3]}
    assert rmcore.sweep(first, scale=scale).equals(rmcore.sweep(second, scale=scale))


def test_thread_count_changes_no_bit():
    study = rmcore.generate(lrus=60_000, seed=1)
    scale = {"AC*:mfhbma": "1:2:120", "*1:rate": "0.5:1:120"}
    for threads in (2, 5):
        assert rmcore.evaluate(study, threads=threads).equals(rmcore.evaluate(study, threads=1))
        assert rmcore.sweep(study, scale=scale, threads=threads).equals(
            rmcore.sweep(study, scale=scale, threads=1)
        )
