"""Joining a study's tables, and the rules that span them.

Items are put in order of id, so that no result depends on the order of rows. A task's *slot*
counts the seven events of each subsystem, and then the three of each LRU.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore.errors import Problems, quoted, warn
from rmcore.study.items import Indices, id_suggestion, positions
from rmcore.study.schema import (
    BRANCHES,
    FLIGHTLINE_EVENTS,
    LRU_PROBABILITIES,
    PROBABILITY_TOLERANCE,
    SHOP_EVENTS,
)
from rmcore.tables.table import ROW, Row, Table

_PARENT, _SLOT = "__parent__", "__slot__"


@dataclass(frozen=True)
class Links:
    lru_subsystems: Indices
    task_slots: Indices
    subsystem_has_task: NDArray[np.bool_]
    """A row for each subsystem, a column for each flight-line event."""
    lru_has_task: NDArray[np.bool_]


def link(
    subsystems: Table, lrus: Table, tasks: Table, problems: Problems
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame, Links]:
    """The three tables in order, and their links. Raises every problem found so far."""
    if subsystems.frame.is_empty():
        problems.add(subsystems.problem("has no rows; a study needs at least one subsystem"))
    subsystems = _distinct(subsystems, "subsystem", problems)
    lrus = _with_parents(_distinct(lrus, "LRU", problems), subsystems, problems)
    tasks, doubtful = _with_slots(tasks, subsystems, lrus, problems)

    slots = tasks.frame[_SLOT].drop_nulls().to_numpy()
    first_shop_slot = len(FLIGHTLINE_EVENTS) * subsystems.frame.height
    filled = np.zeros(first_shop_slot + len(SHOP_EVENTS) * lrus.frame.height, np.bool_)
    filled[slots] = True
    if np.count_nonzero(filled) < len(slots):
        _refuse_repeats(tasks, _SLOT, "event", "this item's task", problems)
    links = Links(
        lrus.frame[_PARENT].fill_null(subsystems.frame.height).to_numpy(),
        slots,
        filled[:first_shop_slot].reshape(-1, len(FLIGHTLINE_EVENTS)),
        filled[first_shop_slot:].reshape(-1, len(SHOP_EVENTS)),
    )
    _check_event_tree(subsystems, lrus, links, doubtful, problems)
    _check_names(tasks, problems)
    problems.raise_any()
    unattended = tasks.frame[ROW].filter((tasks.frame["crew"] == 0) & (tasks.frame["hours"] > 0))
    if len(unattended):
        message = f"a crew of 0 takes time but no man-hours ({len(unattended):,} such rows)"
        warn(tasks.problem(message, unattended[0], "crew"))
    return (
        subsystems.frame.drop(ROW),
        lrus.frame.drop(ROW, _PARENT),
        tasks.frame.drop(ROW, _SLOT),
        links,
    )


def _sorted(table: Table, column: str) -> Table:
    if table.frame[column].is_sorted():
        return table
    return table.with_frame(table.frame.sort(column, maintain_order=True))


def _refuse_repeats(table: Table, key: str, column: str, what: str, problems: Problems) -> None:
    firsts = table.with_frame(table.frame.with_columns(__first__=pl.col(ROW).min().over(key)))
    firsts.refuse(
        problems,
        pl.col(key).is_not_null() & (pl.col(ROW) != pl.col("__first__")),
        column,
        lambda row: f"{quoted(row[column])} repeats {what} in row {row['__first__']}",
    )


def _distinct(table: Table, kind: str, problems: Problems) -> Table:
    table = _sorted(table.with_frame(table.frame.drop_nulls("id")), "id")
    repeats = (table.frame["id"] == table.frame["id"].shift()).fill_null(False)
    if not repeats.any():
        return table
    _refuse_repeats(table, "id", "id", f"the {kind}", problems)
    return table.with_frame(table.frame.filter(~repeats))


def _with_parents(lrus: Table, subsystems: Table, problems: Problems) -> Table:
    ids = subsystems.frame["id"]
    parents = positions(lrus.frame["subsystem"], ids)
    lrus.refuse(
        problems,
        parents.is_null() & lrus.frame["subsystem"].is_not_null(),
        "subsystem",
        lambda row: (
            f"{quoted(row['subsystem'])} is no subsystem{id_suggestion(row['subsystem'], ids)}"
        ),
    )
    return _sorted(lrus.with_frame(lrus.frame.with_columns(parents.alias(_PARENT))), _PARENT)


def _with_slots(
    tasks: Table, subsystems: Table, lrus: Table, problems: Problems
) -> tuple[Table, pl.Series]:
    """The tasks in order of slot, and the items of the rows that have none."""
    shared = positions(lrus.frame["id"], subsystems.frame["id"]).is_not_null()
    lrus.refuse_values(problems, shared, "id", "is also a subsystem's id; each item needs its own")
    count = subsystems.frame.height
    ids = pl.concat([subsystems.frame["id"], lrus.frame["id"].set(shared, None)])
    item = positions(tasks.frame["item"], ids)
    event = tasks.frame["event"].to_physical().cast(pl.UInt32)

    sorted_ids = cache(lambda: ids.drop_nulls().sort())
    tasks.refuse(
        problems,
        item.is_null() & tasks.frame["item"].is_not_null(),
        "item",
        lambda row: (
            f"{quoted(row['item'])} is no item's id{id_suggestion(row['item'], sorted_ids())}"
        ),
    )
    of_lru, in_shop = item >= count, event >= len(FLIGHTLINE_EVENTS)
    for where, rule in (
        (of_lru & ~in_shop, "is an event of a subsystem, but the item is an LRU"),
        (~of_lru & in_shop, "is an event of an LRU, but the item is a subsystem"),
    ):
        tasks.refuse_values(problems, where, "event", rule)

    line, shop = len(FLIGHTLINE_EVENTS), len(SHOP_EVENTS)
    slot = (
        pl.when(~of_lru & ~in_shop)
        .then(line * item + event)
        .when(of_lru & in_shop)
        .then(shop * item + event + (line - shop) * count - line)
    )
    tasks = tasks.with_frame(tasks.frame.with_columns(slot.alias(_SLOT)))
    return _sorted(tasks, _SLOT), tasks.frame["item"].filter(tasks.frame[_SLOT].is_null())


def _check_event_tree(
    subsystems: Table, lrus: Table, links: Links, doubtful: pl.Series, problems: Problems
) -> None:
    """Probabilities sum to 1, and each event that can occur has its task."""
    count = subsystems.frame.height
    # A refused cell is NaN here, and so causes no second problem.
    shop = [lrus.frame[name].to_numpy() for name in LRU_PROBABILITIES]
    branches = {
        "removal": np.bincount(links.lru_subsystems, sum(shop), count + 1)[:count],
        "cnd": subsystems.frame["p_cnd"].to_numpy(),
        "minor": subsystems.frame["p_minor"].to_numpy(),
    }
    total = np.sum(list(branches.values()), axis=0)

    def wrong_sum(row: Row) -> str:
        return (
            f"the probabilities of {quoted(row['id'])} sum to {row['__total__']:.6g}: p_cnd, "
            f"p_minor and those of its LRUs must sum to 1, within {PROBABILITY_TOLERANCE}"
        )

    if (links.lru_subsystems == count).any():
        # What a sum lacks may be the share of an LRU whose subsystem is misspelt.
        total = np.maximum(total, 1)
    totals = subsystems.with_frame(subsystems.frame.with_columns(__total__=pl.Series(total)))
    totals.refuse(
        problems, pl.Series(abs(total - 1) > PROBABILITY_TOLERANCE + 1e-12), None, wrong_sum
    )

    def need(table: Table, event: str, missing: NDArray[np.bool_]) -> None:
        if missing.any():
            where = pl.Series(missing) & ~table.frame["id"].is_in(doubtful.implode())
            rule = f"needs a row for {event} in tasks, as that event can occur; 0 hours is allowed"
            table.refuse_values(problems, where, "id", rule)

    for column, event in enumerate(FLIGHTLINE_EVENTS):
        occurs = sum(p for branch, p in branches.items() if event in BRANCHES[branch]) > 0
        need(subsystems, event, occurs & ~links.subsystem_has_task[:, column])
    for column, event in enumerate(SHOP_EVENTS):
        need(lrus, event, (shop[column] > 0) & ~links.lru_has_task[:, column])


def split_names(cells: pl.Expr) -> pl.Expr:
    """The names in a `skills` or `equipment` cell."""
    return cells.str.extract_all(r"[^;\s](?:[^;]*[^;\s])?")


def _check_names(tasks: Table, problems: Problems) -> None:
    for column in ("skills", "equipment"):
        cells = tasks.frame[column].drop_nulls().unique().to_frame()
        lists = cells.select(column, names=split_names(pl.col(column)))
        names = lists["names"].explode().drop_nulls().unique().sort()
        folded = names.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\s._-]", "")
        if len(alike := names.filter(folded.is_duplicated())):
            message = f"{', '.join(map(quoted, alike[:6]))} look alike, but are kept apart"
            warn(tasks.problem(message, column=column))
        if column == "skills" and len(names):
            count = pl.col(column).replace_strict(
                lists[column], lists["names"].list.len(), default=None
            )
            tasks.refuse(
                problems,
                (count > 1) & (count != pl.col("crew")),
                column,
                lambda row: (
                    f"{quoted(row['skills'])} does not fit a crew of {quoted(row['crew'])}; "
                    "give one skill for the whole crew, or one for each technician"
                ),
            )
