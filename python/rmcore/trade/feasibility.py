"""Whether every variant of a grid is a study that could have been typed in."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from rmcore.errors import quoted
from rmcore.study.items import Indices
from rmcore.study.model import Study
from rmcore.study.schema import BRANCHES, EVENTS, LRU_PROBABILITIES, SHOP_EVENTS
from rmcore.trade.addresses import Address, depot_shares
from rmcore.trade.grid import Axis


def check_variants(study: Study, addresses: Sequence[Address], axes: Sequence[Axis]) -> None:
    for address, axis in zip(addresses, axes, strict=True):
        address.check_values(axis.values)
        if address.replaces and address.quantity.endswith("rate"):
            _check_new_rate(study, address, bool(axis.values.max() > 0))
    for a, b in combinations((address for address in addresses if address.replaces), 2):
        same = a.quantity == b.quantity or {a.quantity, b.quantity} == {"rate", "ok.rate"}
        overlap = a.events == b.events or (a.events[0] < b.events[1] and b.events[0] < a.events[1])
        if same and overlap and len(np.intersect1d(a.items, b.items, assume_unique=True)):
            raise a.refusal(f"it and {quoted(b.text)} replace the same value; set it once")
    shares = [
        pair for pair in zip(addresses, axes, strict=True) if pair[0].quantity == "nrts.share"
    ]
    if shares:
        _check_depot_shares(study, shares)


def _check_new_rate(study: Study, address: Address, above_zero: bool) -> None:
    items = address.items
    if address.quantity == "rate":
        removed = sum(study._lrus[name].to_numpy()[items] for name in LRU_PROBABILITIES) > 0
        if not np.all(removed):
            lru = quoted(study._lrus["id"][int(items[np.argmin(removed)])])
            raise address.refusal(
                f"{lru} is never removed, so the outcomes of a removal are unknown"
            )
    elif above_zero and address.quantity == "ok.rate":
        _require_tasks(study, address, items, ["bench_ok"])
        _require_tasks(study, address, study._links.lru_subsystems[items], BRANCHES["removal"])
    elif above_zero:
        _require_tasks(study, address, items, BRANCHES[address.quantity.removesuffix(".rate")])


def _check_depot_shares(study: Study, shares: list[tuple[Address, Axis]]) -> None:
    """No share may pass 1, and each side of the split that is used needs its task."""
    base = depot_shares(study)
    reached = np.zeros((len(base), len(shares)), np.bool_)
    for column, (address, _) in enumerate(shares):
        reached[address.items, column] = True
    reached[np.isnan(base)] = False
    classes, members = np.unique(np.packbits(reached, axis=1), axis=0, return_inverse=True)

    for number, bits in enumerate(classes):
        acting = [pair for pair, bit in zip(shares, np.unpackbits(bits), strict=False) if bit]
        if not acting:
            continue
        # Columns of one cases table move together; other axes move on their own.
        together: dict[tuple[int, int], NDArray[np.float64]] = {}
        for _, axis in acting:
            key = (axis.stride, len(axis.values))
            together[key] = together.get(key, np.float64(1)) * axis.values
        lrus = np.flatnonzero(members == number).astype(np.uint32)
        start = np.ones(len(lrus)) if any(a.replaces for a, _ in acting) else base[lrus]
        least = start * np.prod([values.min() for values in together.values()])
        most = start * np.prod([values.max() for values in together.values()])

        address = acting[-1][0]
        if most.max() > 1 + 1e-12:
            lru = quoted(study._lrus["id"][int(lrus[most.argmax()])])
            raise address.refusal(f"the share of {lru} would be {most.max():.4g}; it cannot pass 1")
        _require_tasks(study, address, lrus[most > 0], ["bench_nrts"])
        _require_tasks(study, address, lrus[least < 1], ["bench_repair"])


def _require_tasks(study: Study, address: Address, items: Indices, events: Sequence[str]) -> None:
    """Refuses an address that makes `events` occur for an item with no task row for them."""
    for event in events:
        if event in SHOP_EVENTS:
            table, present = study._lrus, study._links.lru_has_task[:, SHOP_EVENTS.index(event)]
        else:
            table, present = (
                study._subsystems,
                study._links.subsystem_has_task[:, EVENTS.index(event)],
            )
        if len(lacking := items[~present[items]]):
            item = quoted(table["id"][int(lacking[0])])
            raise address.refusal(
                f"this makes {event} occur for {item}, which has no task row for it"
            )


def require_both_benches(study: Study, address: Address) -> None:
    """For a factor on `nrts.share` that may go either way. A share of 0 stays 0."""
    lrus = address.items[depot_shares(study)[address.items] > 0]
    _require_tasks(study, address, lrus, ["bench_repair"])
