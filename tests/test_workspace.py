import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import relcore
from relcore.formats.results import pack
from relcore.workspace import ConflictError, Workspace, backup, database

from support import refusal

CELLS = {"format": 1, "kind": "network", "title": "'); DROP TABLE studies; --"}


@pytest.fixture
def space(tmp_path):
    return Workspace(tmp_path)


def saved(space, person):
    return space.studies.save(person, space.drafts.start(person, CELLS))


def test_a_draft_and_its_undo_steps_outlive_the_process(space, tmp_path):
    draft = space.drafts.start("ayse", CELLS)
    for source in "abc":
        draft = space.drafts.edit(draft, CELLS | {"source": source})
    drafts = Workspace(tmp_path).drafts
    draft = drafts.undo(drafts.undo(drafts.latest("ayse", "network")))
    assert (draft.cells["source"], draft.unsaved) == ("a", True)
    assert drafts.redo(draft).cells["source"] == "b"
    assert drafts.latest("other", "network") is None


def test_two_windows_on_one_draft_both_keep_their_edit(space):
    draft = space.drafts.start("a", CELLS)
    edits = [space.drafts.edit(draft, CELLS | {"source": source}) for source in "xy"]
    assert [space.drafts.get(edit.id).cells["source"] for edit in edits] == ["x", "y"]


def test_of_many_who_save_at_once_one_wins_and_the_others_are_told(space):
    study = saved(space, "").study

    def save(draft):
        try:
            return space.studies.save("", draft).revision
        except ConflictError as error:
            return -error.theirs.revision

    drafts = [space.drafts.start(str(k), CELLS | {"source": str(k)}, study=study, revision=1) for k in range(8)]
    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(save, drafts)) == [-2] * 7 + [2]


def test_rename_duplicate_and_delete(space):
    draft, studies = saved(space, "a"), space.studies
    studies.rename("a", draft.study, "Second")
    studies.duplicate("a", draft.study)
    assert [revision.title for revision in studies.revisions("a", draft.study)] == ["Second", CELLS["title"]]
    studies.delete("a", draft.study)
    assert [study.title for study in studies.listed("a")] == ["Second (copy)"]


def test_a_study_is_private_until_shared(space):
    study, studies = saved(space, "a@example.org").study, space.studies
    for call in (studies.get, studies.cells, studies.revisions, studies.duplicate, studies.delete):
        refusal(lambda call=call: call("b@example.org", study), "not shared")
    studies.share("a@example.org", study, [" B@example.org"])
    assert studies.cells("b@example.org", study) == CELLS
    assert studies.listed("c@example.org") == []
    refusal(lambda: studies.delete("b@example.org", study), "owner")


def test_runs_are_kept_with_their_study(space):
    result, draft = relcore.example("bridge").run(), saved(space, "a")
    space.runs.add(draft, "run", "a", {"results": [pack(result)], "refusals": {}})
    later = space.drafts.start("a", CELLS, study=draft.study, revision=1)
    assert (
        space.runs.get(space.runs.latest(later, "run", True)).comparison.results["analytic"].to_dict()
        == result.to_dict()
    )
    assert space.runs.latest(later, "run", False) is None


def test_the_schema_moves_forward_only(space, tmp_path, monkeypatch):
    study = saved(space, "a").study
    space.database.back_up(tmp_path / "copy.sqlite")
    with monkeypatch.context() as newer:
        newer.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, "CREATE TABLE more (id TEXT)"])
        assert Workspace(tmp_path / "copy.sqlite").studies.cells("a", study) == CELLS
    refusal(lambda: Workspace(tmp_path / "copy.sqlite"), "newer relcore")


def test_other_files_are_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE theirs (x)")
    refusal(lambda: Workspace(tmp_path / "other.db"), "other program")
    (tmp_path / "notes.txt").write_text("notes " * 100)
    refusal(lambda: Workspace(tmp_path / "notes.txt"), "cannot be opened")


def test_a_backup_and_a_reader_do_not_wait_for_a_writer(space, tmp_path, monkeypatch):
    study = saved(space, "a").study
    monkeypatch.setattr(database, "WAIT_SECONDS", 0)
    monkeypatch.setattr(backup, "WAIT_SECONDS", 0)
    with space.database.transaction(write=True) as sql:
        sql.execute("DELETE FROM studies")
        backup.back_up(tmp_path, tmp_path / "copy.sqlite")
        assert Workspace(tmp_path).studies.cells("a", study) == CELLS
    assert Workspace(tmp_path / "copy.sqlite").studies.cells("a", study) == CELLS


def test_a_locked_workspace_says_so_and_loses_nothing(space, monkeypatch):
    draft = space.drafts.start("a", CELLS)
    monkeypatch.setattr(database, "WAIT_SECONDS", 0)
    with space.database.transaction(write=True):
        refusal(lambda: space.drafts.edit(draft, CELLS | {"source": "x"}), "locked", "try again")
    assert space.drafts.edit(draft, CELLS | {"source": "x"}).id == draft.id


@pytest.mark.parametrize(
    ("pragma", "words"), [("query_only = ON", "read-only"), ("max_page_count = 1", "disk is full")]
)
def test_a_workspace_that_cannot_be_written_says_why(space, pragma, words):
    def write():
        with space.database.transaction() as sql:
            sql.execute(f"PRAGMA {pragma}")
            sql.execute("INSERT INTO studies VALUES ('x', zeroblob(1000000), 'feeder', 0)")

    refusal(write, words)


def test_a_folder_that_may_not_be_entered_is_an_input_error(tmp_path, monkeypatch):
    def denied(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.is_dir", denied)
    refusal(lambda: Workspace(tmp_path / "x"), "Permission denied")
    refusal(lambda: backup.back_up(tmp_path / "x", tmp_path / "copy"), "Permission denied")


def test_the_notes_of_a_released_draft_move_into_its_study(tmp_path, monkeypatch):
    with monkeypatch.context() as released:
        released.setattr(database, "MIGRATIONS", database.MIGRATIONS[:1])
        old = Workspace(tmp_path)
        draft = old.drafts.edit(old.drafts.start("a", CELLS), CELLS | {"source": "x"})
        with old.database.transaction(write=True) as sql:
            sql.execute("""UPDATE drafts SET notes = '["A column was left out."]'""")
    space = Workspace(tmp_path)
    migrated = space.drafts.get(draft.id)
    assert (migrated.notes, migrated.model_digest) == (("A column was left out.",), draft.model_digest)
    study = space.studies.save("a", space.drafts.undo(migrated)).study
    assert space.studies.cells("a", study) == CELLS | {"notes": "A column was left out."}
