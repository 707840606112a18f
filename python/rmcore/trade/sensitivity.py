"""`sensitivity`: which parameters a figure depends on most."""

from collections.abc import Iterable, Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rmcore import _core, limits
from rmcore.average.figures import DEFAULT_FIGURE, SYSTEM_FIGURES
from rmcore.errors import InputError, Problems, choose, whole
from rmcore.study.model import Study, require_study
from rmcore.study.schema import BRANCHES, EVENTS, FLIGHTLINE_EVENTS, SHOP_EVENTS
from rmcore.trade.addresses import LRU_RATES, SUBSYSTEM_RATES, Address, resolve_all
from rmcore.trade.grid import Values, by_address, parse_values
from rmcore.trade.sweep import sweep


def _fields(rates: tuple[str, ...], events: tuple[str, ...]) -> list[str]:
    return [*rates, *(f"{event}.{what}" for event in events for what in ("hours", "crew"))]


# In the kernel's order.
_OF_SUBSYSTEM = _fields(SUBSYSTEM_RATES, FLIGHTLINE_EVENTS)
_OF_LRU = _fields(LRU_RATES, SHOP_EVENTS)


def sensitivity(
    study: Study,
    figure: str = DEFAULT_FIGURE,
    *,
    parameter: str | Iterable[str] | None = None,
    scale: Mapping[str, Values] | None = None,
    set: Mapping[str, Values] | None = None,
    top: int | None = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """Every `parameter` with its `value`, and the figure's `derivative` and `elasticity` to it.

    The elasticity is the per cent by which the figure changes for one per cent of the parameter.
    The largest comes first.

    Args:
        parameter: only these addresses, each as a factor whose value is 1.
        scale: instead gives the swings of a tornado chart, between each address's least and
            greatest factor: `parameter`, `low`, `high`, `at_low`, `at_high`, `swing`.
        set: the same, between values.
        top: keeps only this many rows.
    """
    require_study(study)
    figure, threads = choose("figure", figure, SYSTEM_FIGURES), limits.threads(threads)
    top = None if top is None else whole("top", top, 1, 2**31)
    if scale or set:
        if parameter:
            raise InputError("give either parameter, or scale and set")
        return _tornado(study, figure, {"scale": scale, "set": set}, threads).slice(0, top)

    values, derivatives, elasticities = (
        gradient(study, figure, q, threads) for q in ("value", "derivative", "elasticity")
    )
    if parameter:
        texts = [parameter] if isinstance(parameter, str) else list(parameter)
        places = [
            _places(study, address) for address in resolve_all(study, ((t, False) for t in texts))
        ]
        columns = {
            "derivative": [float(np.nansum(values[p] * derivatives[p])) for p in places],
            "elasticity": [float(np.nansum(elasticities[p])) for p in places],
        }
        rows = pl.DataFrame({"parameter": texts, "value": 1.0, **columns})
        return rows.sort(pl.col("elasticity").abs(), descending=True, maintain_order=True).slice(
            0, top
        )

    rows = pl.DataFrame(
        {"value": values, "derivative": derivatives, "elasticity": elasticities}
    ).with_row_index("place")
    rows = rows.filter(_exists(study) & ~np.isnan(values))
    rows = rows.sort(pl.col("elasticity").abs(), descending=True, maintain_order=True).slice(0, top)
    return rows.drop("place").insert_column(0, _labels(study, rows["place"].to_numpy()))


def gradient(study: Study, figure: str, quantity: str, threads: int | None) -> NDArray[np.float64]:
    """The `value`, `derivative` or `elasticity` of every parameter, unlabelled."""
    out = np.empty(
        len(_OF_SUBSYSTEM) * study._subsystems.height + len(_OF_LRU) * study._lrus.height
    )
    _core.gradient(study._kernel, SYSTEM_FIGURES.index(figure), quantity, out, threads)
    return out


def _exists(study: Study) -> NDArray[np.bool_]:
    """Which parameters have all the task rows that a change in them would need."""
    line, shop = study._links.subsystem_has_task, study._links.lru_has_task

    def has(branch: str) -> NDArray[np.bool_]:
        return np.asarray(line[:, [EVENTS.index(event) for event in BRANCHES[branch]]].all(axis=1))

    removable = has("removal")[study._links.lru_subsystems]
    of_subsystems = [np.ones(len(line), np.bool_), has("cnd"), has("minor"), line.repeat(2, axis=1)]
    of_lrus = [removable, removable & shop[:, 1], shop[:, 0] & shop[:, 2], shop.repeat(2, axis=1)]
    return np.concatenate(
        [np.column_stack(columns).ravel() for columns in (of_subsystems, of_lrus)]
    )


def _labels(study: Study, places: NDArray[np.uint32]) -> pl.Series:
    count = study._subsystems.height
    past = places.astype(np.int64) - len(_OF_SUBSYSTEM) * count
    item = np.where(past < 0, places // len(_OF_SUBSYSTEM), count + past // len(_OF_LRU))
    field = np.where(
        past < 0, places % len(_OF_SUBSYSTEM), len(_OF_SUBSYSTEM) + past % len(_OF_LRU)
    )
    ids = pl.concat([study._subsystems["id"], study._lrus["id"]])
    fields = pl.Series([f":{name}" for name in (*_OF_SUBSYSTEM, *_OF_LRU)])
    return (ids.gather(item) + fields.gather(field)).alias("parameter")


def _places(study: Study, address: Address) -> NDArray[np.int64]:
    fields = _OF_LRU if address.of_lrus else _OF_SUBSYSTEM
    names = [f"{event}.{address.quantity}" for event in EVENTS[slice(*address.events)]] or [
        address.quantity
    ]
    first = len(_OF_SUBSYSTEM) * study._subsystems.height if address.of_lrus else 0
    rows = first + len(fields) * address.items.astype(np.int64)
    return np.add.outer(rows, [fields.index(name) for name in names])


def _tornado(
    study: Study, figure: str, ranges: dict[str, Mapping[str, Values] | None], threads: int | None
) -> pl.DataFrame:
    def swing(option: str, address: str, given: Values) -> tuple[str, float, float, float, float]:
        values = parse_values(address, given)
        if len(values) < 2:
            raise InputError(f"{address!r}: give a low and a high value, such as 0.8,1.2")
        ends = {address: [values.min(), values.max()]}
        swept = sweep(
            study,
            scale=ends if option == "scale" else None,
            set=ends if option == "set" else None,
            threads=threads,
        )
        return address, swept[address][0], swept[address][1], swept[figure][0], swept[figure][1]

    problems = Problems()
    rows = [
        problems.attempt(swing, option, address, values)
        for option, given in ranges.items()
        for address, values in by_address(option, given).items()
    ]
    problems.raise_any()
    swings = pl.DataFrame(rows, ["parameter", "low", "high", "at_low", "at_high"], orient="row")
    swings = swings.with_columns(swing=(pl.col("at_high") - pl.col("at_low")).abs())
    return swings.sort("swing", descending=True, maintain_order=True)
