"""What stands in a report's place is replaced only if nobody's work is lost by it."""

import os
import shutil
import stat
from pathlib import Path

import pytest
from openpyxl import load_workbook

import catalog_design
from tests.front.desk import gable, stock, text_of

pytestmark = pytest.mark.usefixtures("no_figures")
POSIX = pytest.mark.skipif(os.name == "nt", reason="needs modes and links")
RELEASED = Path(__file__).with_name("format_1.xlsx")


@pytest.fixture
def model(tmp_path):
    return gable(tmp_path / "m.xlsx", 300, **stock("76.1x3.2"))


def overload(model):
    gable(model, 9000, **stock("76.1x3.2"))


@pytest.mark.parametrize("name", ["other.xlsx", "m.report.xlsx"])
def test_another_model_is_replaced_only_by_force(cli, model, name, monkeypatch):
    before = gable(Path(name)).read_bytes()
    options = ["-o", name] if name == "other.xlsx" else []
    with pytest.raises(catalog_design.InputError, match="force=True"):
        catalog_design.optimize(model).write_report(*options[1:])
    with monkeypatch.context() as patch:
        patch.setattr("catalog_design.api.runs.opened", lambda _: pytest.fail("began"))
        for command in ("optimize", "check", "analyze"):
            ran = cli(command, model, *options)
            assert ran.status == 2 and "not a report" in ran.err and "--force" in ran.err
    assert Path(name).read_bytes() == before
    assert cli("optimize", model, *options, "--force").status == 0
    assert "OPTIMAL" in text_of(name, "Summary")


def test_an_empty_file_and_a_released_report_give_way(cli, model):
    Path("empty.xlsx").touch()
    shutil.copy(RELEASED, "released.xlsx")
    for name in ("empty.xlsx", "released.xlsx", "empty.xlsx"):
        assert cli("optimize", model, "-o", name, "--json").json["report"] == name


def test_a_report_that_was_saved_as_a_model_is_kept(cli, model):
    cli("optimize", model)
    book = load_workbook("m.report.xlsx")
    book.save("variant.xlsx")
    book.save("m.report.xlsx")
    ran = cli("optimize", model, "-o", "variant.xlsx")
    assert ran.status == 2 and "has been edited" in ran.err
    assert cli("optimize", model, "--json").json["report"] == str(model.with_name("m.report.xlsx"))


def test_a_model_that_appears_during_the_search_is_kept(cli, model, monkeypatch):
    search = catalog_design.api.runs.search
    monkeypatch.setattr(
        "catalog_design.api.runs.search", lambda *a: gable(Path("r.xlsx")) and search(*a)
    )
    assert cli("optimize", model, "-o", "r.xlsx", "--json").json["report"] == "r-2.xlsx"
    assert "Summary" not in load_workbook("r.xlsx")


@pytest.mark.parametrize("released", [False, True])
def test_a_run_without_a_design_keeps_the_report_that_has_one(cli, model, released):
    shutil.copy(RELEASED, "r.xlsx") if released else cli("optimize", model, "-o", "r.xlsx")
    before = Path("r.xlsx").read_bytes()
    overload(model)
    for _ in range(2):
        ran = cli("optimize", model, "-o", "r.xlsx", "--json")
        assert (ran.status, ran.json["report"]) == (1, "r-2.xlsx")
        assert "EARLIER run" in ran.json["warnings"][-1]
    assert catalog_design.optimize(model).write_report("r.xlsx") == Path("r-2.xlsx")
    assert Path("r.xlsx").read_bytes() == before and "INFEASIBLE" in text_of("r-2.xlsx", "Summary")
    for options in (["--force"], []):
        assert cli("optimize", model, "-o", "r.xlsx", "--json", *options).json["report"] == "r.xlsx"


@POSIX
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_default_name_that_is_a_link_to_the_input_is_refused(cli, model, link):
    before = model.read_bytes()
    link(model, "m.report.xlsx")
    for options in ([], ["--force"]):
        ran = cli("optimize", model, *options)
        assert ran.status == 2 and "never overwritten" in ran.err
    with pytest.raises(catalog_design.InputError, match="never overwritten"):
        catalog_design.optimize(model).write_report(force=True)
    assert model.read_bytes() == before


@POSIX
def test_a_pipe_or_a_link_to_nowhere_is_refused_first(cli, model):
    os.mkfifo("pipe.xlsx")
    Path("lost.xlsx").symlink_to("missing/r.xlsx")
    for name in ("pipe.xlsx", "lost.xlsx"):
        ran = cli("optimize", model, "-o", name, "--force")
        assert ran.status == 2 and "cannot write" in ran.err


@POSIX
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions_and_its_links(cli, model, mode):
    Path("link.xlsx").symlink_to("r.xlsx")
    files = [Path("r.xlsx"), Path("exact.lp")]
    for file in files:
        file.touch()
        file.chmod(mode)
    assert cli("optimize", model, "-o", "link.xlsx", "--write-model", "exact.lp").status == 0
    assert all(stat.S_IMODE(f.stat().st_mode) == mode and f.stat().st_size for f in files)
    assert Path("link.xlsx").is_symlink()


def test_an_exported_program_is_drafted_in_its_own_folder(cli, tmp_path, model, monkeypatch):
    """On Windows a file inherits the permissions of the folder in which it was made."""
    moves, move = [], Path.replace
    monkeypatch.setattr(Path, "replace", lambda a, b: moves.append((a, b)) or move(a, b))
    cli("optimize", model, "--write-model", "exact.mps")
    assert [a.parent for a, b in moves if b.name == "exact.mps"] == [tmp_path.resolve()]
