import pytest

import relcore
from relcore import editing
from relcore.dashboard.catalogue import KIND_PAGES
from relcore.formats.files import from_cells

from support import refusal


def cells_of(name):
    study = relcore.example(name)
    return type(study), editing.cells_of(type(study), study.to_dict())


@pytest.mark.parametrize("name", [*(entry.first_example for entry in KIND_PAGES.values()), "village_microgrid"])
def test_renaming_everything_changes_no_result(name):
    kind, cells = cells_of(name)
    for group in editing.groups(kind):
        for old in editing.names(kind, cells, group):
            cells = editing.rename(kind, cells, group, old, f"New_{old}".replace(" ", "_").replace("-", "_"))
        assert all(new.startswith("New_") for new in editing.names(kind, cells, group))
    before, after = relcore.example(name).run(), from_cells(cells).run()
    assert [e.value for e in after.indices.values()] == pytest.approx(
        [e.value for e in before.indices.values()], nan_ok=True
    )


def test_the_rows_that_use_a_name_follow_its_cell():
    kind, cells = cells_of("four_load")
    rows = [row | {"to": "Dairy"} if row["to"] == "D" else row for row in cells["sections"]]
    assert editing.with_table(kind, cells, "sections", rows)["loads"][3]["node"] == "Dairy"
    refusal(lambda: editing.rename(kind, cells, "nodes", "N1", "N2"), "taken")


def test_a_scenario_follows_a_rename():
    study = relcore.example("steel_beam")
    name = study.variables[0].name
    study = study.replace(
        scenarios=[
            {"scenario": "S", "table": "variables", "row": name, "action": "scale", "column": "mean", "value": 2}
        ]
    )
    cells = editing.rename(type(study), editing.cells_of(type(study), study.to_dict()), "variables", name, "Other")
    assert from_cells(cells).scenario("S").variables[0].mean == 2 * study.variables[0].mean
