"""What multiplies predicted times: the replacement policy, and the field corrections (§ 11)."""

import polars as pl

from rmcore.errors import InputError, between, choose, warn
from rmcore.maintainability.prediction import Prediction
from rmcore.maintainability.repairs import add_time, parts_of
from rmcore.maintainability.schema import REMOVE_REPLACE, UNSPLIT

REMOVE_REPLACE_FACTOR = 2.0
PREPARATION_MINUTES = 5.0
RETRIEVAL_MINUTES = 30.0


def mean_group_size(isolation: pl.DataFrame) -> float:
    """Appendix A's S: each step of the resolution counts at the middle of its range of sizes."""
    share, items = pl.col("share"), pl.col("items")
    sizes = (share - share.shift(fill_value=0)) * (items.shift(fill_value=0) + items + 1) / 2
    return float(isolation.select(sizes.sum()).item())


def scaled(
    repairs: pl.DataFrame, parts: "tuple[str, ...] | list[str]", factor: float
) -> pl.DataFrame:
    names = [name for part in parts if part in repairs for name in (part, f"{part} man")]
    return repairs.with_columns(pl.col(names) * factor) if names and factor != 1 else repairs


def with_policy(
    prediction: Prediction,
    policy: str | None,
    access: str,
    reassemble: bool,
    iterations: float | None,
) -> pl.DataFrame:
    """Repeats the elements that a policy repeats. docs/maintainability.md gives the reasons."""
    repairs, isolation = prediction.repairs, prediction.isolation
    has_many_doors = choose("access", access, ("single", "multiple")) == "multiple"
    if prediction.is_detailed:
        if policy or iterations is not None or has_many_doors or not reassemble:
            raise InputError("policy: a detailed prediction has its replacements in its flow")
        return repairs
    usual = "single" if isolation is None and iterations is None else "iterative"
    policy = choose("policy", policy or usual, ("single", "group", "iterative"))
    if (iterations is not None or not reassemble) and policy != "iterative":
        option = "reassemble" if iterations is None else "iterations"
        raise InputError(f"{option}: has no effect unless the policy is iterative")
    if policy == "single":
        if has_many_doors:
            raise InputError("access: has no effect unless the policy is group or iterative")
        return repairs
    if iterations is not None:
        times = between("iterations", iterations, 1, 1e6)
    elif isolation is not None:
        times = mean_group_size(isolation)
    else:
        raise InputError(
            f"policy: {policy} needs a table isolation"
            + ", or iterations" * (policy == "iterative")
        )

    repeated = ["interchange"]
    if has_many_doors or (policy == "iterative" and reassemble):
        repeated += ["disassembly", "reassembly"]
    if policy == "iterative":
        repeated += ["alignment", "checkout"]
    _warn_of_unsplit_time(repairs, "the replacement policy", "name the elements")
    return scaled(repairs, repeated, times)


def with_field_corrections(
    repairs: pl.DataFrame,
    factor: float | None,
    factor_on: str,
    preparation: float | None,
    retrieval: float | None,
) -> pl.DataFrame:
    """Preparation and spare retrieval are added to the repairs that have none of their own."""
    factor = between(
        "remove_replace_factor", REMOVE_REPLACE_FACTOR if factor is None else factor, 1e-3, 1e3
    )
    if choose("factor_on", factor_on, ("remove_replace", "all")) == "all":
        repairs = scaled(repairs, parts_of(repairs), factor)
    else:
        remedy = "name the elements, or give --factor-on all"
        _warn_of_unsplit_time(repairs, "the factor on remove and replace", remedy)
        repairs = scaled(repairs, REMOVE_REPLACE, factor)
    for part, option, given, usual in (
        ("preparation", "preparation_minutes", preparation, PREPARATION_MINUTES),
        ("spare_retrieval", "retrieval_minutes", retrieval, RETRIEVAL_MINUTES),
    ):
        lacks = pl.col(part) == 0 if part in repairs else pl.lit(True)
        minutes = lacks * between(option, usual if given is None else given, 0, 1e6)
        repairs = add_time(repairs, part, minutes, minutes * pl.col("crew"))
    return repairs


def _warn_of_unsplit_time(repairs: pl.DataFrame, what: str, remedy: str) -> None:
    if repairs[UNSPLIT].sum():
        warn(f"{what} does not reach time that names no element; {remedy}")
