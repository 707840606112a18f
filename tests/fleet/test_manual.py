"""The manual's tables of keys, metrics and routines are true and complete."""

import re
from typing import get_args

import pytest

import rmcore
from rmcore.fleet.metrics import VIEWS
from rmcore.fleet.settings import Settings
from rmcore.study.schema import LRUS, SUBSYSTEMS, TASKS
from tests.samples import EXAMPLES
from tests.test_docs import ROOT, text_of

ROUTINES = ROOT / "rust/core/src/sim/routines"
SECTIONS = {
    name: (get_args(field.annotation) or [field.annotation])[0].model_fields
    for name, field in Settings.model_fields.items()
    if field.annotation is not int
}


def names_in(page):
    return set(re.findall(r"`([^`\n]+)`", text_of(ROOT / "docs" / page)))


@pytest.fixture(scope="module")
def metrics():
    run = rmcore.Simulation(rmcore.load_scenario(EXAMPLES / "helicopter-company"), replications=1)
    return {by: set(view(run._model, run._books)[1]) for by, view in VIEWS.items()}


def test_every_name_in_the_arms_map_exists_and_every_routine_is_in_it(metrics):
    files = {file.name for file in ROUTINES.iterdir()} - {"mod.rs"}
    known = {f"{section}.{key}" for section, keys in SECTIONS.items() for key in keys}
    known |= {
        f"study.{c}" for table in (SUBSYSTEMS, LRUS, TASKS) for c in (*table.columns, *table.rare)
    }
    known |= {f"{by}:{metric}" for by, names in metrics.items() for metric in names}
    mapped = names_in("arms-map.md") - {"view:metric", "rust/core/src/sim/routines/"}
    assert mapped - known == files
    assert text_of(ROOT / "docs/arms-map.md").count("| 4.0 |") == 19


def test_every_scenario_key_is_described():
    keys = {key for section in SECTIONS.values() for key in section}
    assert keys <= names_in("scenario-format.md")


def test_every_metric_is_defined(metrics):
    names = names_in("metrics.md")
    families = [
        re.split("[A-Z]+", name) for name in names if re.fullmatch(r"[a-z_]*[A-Z]{4,}[a-z_]*", name)
    ]
    spelt = {
        f"{before}{name}{after}" for before, after in families if before + after for name in names
    }
    assert set().union(*metrics.values()) <= names | spelt


def test_every_event_of_the_trace_is_described():
    assert set(rmcore._core.Model.notes()) <= names_in("metrics.md")
