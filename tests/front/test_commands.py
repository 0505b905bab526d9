"""The commands: exit status, JSON and words."""

import json
import math
import shutil
import time

import pytest

from catalog_design.cli import run
from tests.builders import EXAMPLES
from tests.front.desk import (
    DENSITY,
    FY,
    TILTED,
    E,
    command,
    gable,
    hanger,
    settings,
    stock,
    tube_area,
    untilted,
)

pytestmark = pytest.mark.usefixtures("no_figures")

TUBES = ("60.3x3.2", "76.1x3.2", "88.9x4", "114.3x4")
KEYS = {"status", "mass_kg", "volume_m3", "utilisation", "objective", "bound", "gap"}
KEYS |= {"lower_bound_kg", "groups", "members", "multipliers", "periods_s", "warnings"}
KEYS |= {"unchecked", "unread"}


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_optimize_picks_the_lightest_tie_and_proves_it(cli, tmp_path, method):
    # 250 kN needs 704 mm2: 60.3x3.2 has 574 and 76.1x3.2 has 733.
    model = gable(tmp_path / "ties.xlsx", 300, **stock(*TUBES))
    ran = cli("optimize", model, "--json", "--method", method, "--threads", 1)
    found, area = ran.json, tube_area(76.1, 3.2)
    assert (ran.status, found["status"]) == (0, "optimal")
    assert found.keys() >= KEYS
    assert found["mass_kg"] == pytest.approx(10 * area * 1e-6 * DENSITY)
    assert found["objective"] == found["mass_kg"]
    assert found["lower_bound_kg"] == found["bound"] == pytest.approx(found["mass_kg"], rel=1e-5)
    assert found["groups"]["rafters"]["section"] == "CHS 76.1x3.2 hot"
    assert found["groups"]["rafters"]["area_cm2"] == pytest.approx(area / 100)
    assert found["groups"]["rafters"]["thickness_mm"] == 3.2
    assert found["members"]["left"]["utilisation"] == pytest.approx(250e3 * TILTED / (area * FY))
    assert found["report"] == str(tmp_path / "ties.report.xlsx")


def test_the_terminal_gets_the_verdict_the_sections_and_the_report(cli, tmp_path):
    ran = cli("optimize", gable(tmp_path / "ties.xlsx", 300, **stock(*TUBES)), "-o", "out.xlsx")
    assert ran.out.startswith("OPTIMAL")
    assert "CHS 76.1x3.2 hot" in ran.out
    assert ran.out.splitlines()[-1] == "Report: out.xlsx"
    assert (ran.err, (tmp_path / "out.xlsx").exists()) == ("", True)


def test_no_passing_design_names_the_group(cli, tmp_path):
    ran = cli("optimize", gable(tmp_path / "m.xlsx", 3000, **stock(*TUBES)), "--json")
    found = ran.json
    assert (ran.status, found["status"], found["groups"]) == (1, "infeasible", {})
    assert found["mass_kg"] is found["utilisation"] is found["bound"] is found["gap"] is None
    assert "rafters" in " ".join(found["advice"])


def test_running_out_of_time_is_unknown_and_never_infeasible(cli, tmp_path, monkeypatch):
    # The search for advice has a little time of its own, and may come upon a design.
    monkeypatch.setattr("catalog_design.search.run.advise", lambda *_: ())
    model = shutil.copy(EXAMPLES / "two_hundred_bar.xlsx", tmp_path)
    ran = cli("optimize", model, "--time-limit", 1e-9, "--method", "milp")
    assert (ran.status, ran.out.split(":")[0]) == (1, "UNKNOWN")
    assert "infeasible" not in ran.out.lower()


def test_an_unproved_result_says_so_with_its_gap(cli, tmp_path):
    model = shutil.copy(EXAMPLES / "ten_bar.xlsx", tmp_path)
    ran = cli("optimize", model, "--method", "resize")
    assert ran.status == 0
    assert ran.out.startswith("FEASIBLE") and "not proved the best (gap " in ran.out


def test_check_gives_the_closed_form_of_a_yielding_hanger(cli, tmp_path):
    area = tube_area(60.3, 5)
    squash = area * FY / 1e3
    load = 1.9 * squash
    ran = cli("check", hanger(tmp_path / "m.xlsx", load), "--json")
    middle = ran.json["members"]["M"]
    assert (ran.status, ran.json["status"], ran.json["bound"]) == (0, "pass", None)
    assert middle["residual_force_kN"] == pytest.approx(squash - load / (1 + math.sqrt(0.5)))
    stretch = (math.sqrt(2) * (load - squash) - squash) * 1e3 * 3000 / (E * area)
    assert middle["plastic_elongation_mm"] == pytest.approx(stretch)
    assert ran.json["members"]["L"]["plastic_elongation_mm"] == 0


def test_a_failed_check_exits_with_one_and_says_what_fails(cli, tmp_path):
    ran = cli("check", gable(tmp_path / "m.xlsx", section="CHS 60.3x5", **untilted()), "--json")
    (failure,) = ran.json["failures"]
    assert (ran.status, ran.json["status"], failure["check"]) == (1, "fail", "buckling")
    assert (failure["demand"], failure["unit"]) == (pytest.approx(500), "kN")


def test_a_pass_without_buckling_checks_says_so(cli, tmp_path):
    model = gable(
        tmp_path / "m.xlsx", section="CHS 114.3x5", Settings=settings(member_checks="none")
    )
    ran = cli("check", model)
    assert ran.status == 0 and "Not checked: Buckling" in ran.out


def test_analyze_gives_the_multipliers_of_the_hanger(cli, tmp_path):
    model = hanger(tmp_path / "m.xlsx", tube_area(60.3, 5) * FY / 1e3, **untilted())
    ran = cli("analyze", model, "--json")
    assert ran.status == 0
    assert ran.json["multipliers"]["elastic"] == pytest.approx(1 + math.sqrt(0.5), rel=1e-4)
    assert ran.json["multipliers"]["collapse"] == pytest.approx(1 + math.sqrt(2), rel=1e-4)
    assert "elastic 1.7071: tension" in cli("analyze", model).out


def test_an_unbounded_multiplier_is_words_and_valid_json(cli, tmp_path):
    model = hanger(tmp_path / "m.xlsx", 0, Loads=[("case", "node", "Fy"), ("Q", "M", -10)])
    assert cli("analyze", model, "--json").json["multipliers"]["collapse"] is None
    assert "collapse unbounded" in cli("analyze", model).out


def test_the_largest_load_within_a_mass(cli, tmp_path):
    limits = settings(objective="load", mass_limit=60)
    model = gable(tmp_path / "m.xlsx", 600, Settings=limits, **stock(*TUBES))
    ran = cli("optimize", model, "--json")
    carried = tube_area(76.1, 3.2) * FY / (500e3 * TILTED)
    assert ran.json["objective"] == pytest.approx(carried, rel=1e-4)
    assert ran.json["lower_bound_kg"] is None
    assert f"ONLY {carried:.4f} times the loads" in cli("optimize", model).out
    assert cli("check", ran.json["report"]).status == 0


def test_bad_input_lists_every_fault_with_its_cell(cli, tmp_path):
    loads = [("case", "node", "Fy"), ("G", "nowhere", -1), ("G", "C", "heavy")]
    ran = cli("optimize", gable(tmp_path / "m.xlsx", Loads=loads), "--json")
    assert (ran.status, ran.json["status"]) == (2, "error")
    assert ran.json.keys() >= KEYS
    places = {(error["sheet"], error["cell"]) for error in ran.json["errors"]}
    assert places == {("Loads", "B2"), ("Loads", "C3")}
    assert "Loads!B2" in ran.err and "Loads!C3" in ran.err
    assert not (tmp_path / "m.report.xlsx").exists()


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (("--time-limit", "-1"), "time limit"),
        (("--time-limit", "nan"), "time limit"),
        (("--time-limit", "soon"), "--time-limit"),
        (("--gap", "5"), "gap"),
        (("--threads", "0"), "threads"),
        (("--method", "magic"), "magic"),
        (("--solver", "magic"), "magic"),
        (("--write-model", "m.txt"), ".lp"),
        (("--write-model", "m.xlsx"), "m.xlsx"),
        (("--frobnicate",), "frobnicate"),
        (("-o", "report.pdf"), ".xlsx"),
    ],
)
def test_a_bad_option_is_refused_in_json(cli, tmp_path, options, named):
    ran = cli("optimize", gable(tmp_path / "m.xlsx"), "--json", *options)
    assert (ran.status, ran.json["status"]) == (2, "error")
    assert named in ran.json["errors"][0]["message"]


@pytest.mark.parametrize("name", ["missing.xlsx", "no/such/folder.xlsx", "junk.xlsx", "."])
def test_what_is_no_model_is_refused(cli, tmp_path, name):
    (tmp_path / "junk.xlsx").write_text("not a workbook")
    ran = cli("check", name)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith("Error: ") and "cannot write" not in ran.err


def test_check_needs_a_section(cli, tmp_path):
    ran = cli("check", gable(tmp_path / "m.xlsx", section=None))
    assert ran.status == 2 and "Groups!D2" in ran.err


@pytest.mark.parametrize("name", ["exact.lp", "exact.mps"])
def test_the_exact_program_is_saved(cli, tmp_path, name):
    model = gable(tmp_path / "m.xlsx", 300, **stock(*TUBES))
    assert cli("optimize", model, "--write-model", name).status == 0
    assert (tmp_path / name).read_text().split()[-1].lower() in ("end", "endata")


def test_names_are_printed_and_not_read_as_markup(cli, tmp_path):
    names = ("[/red]", "[bold]a[/] :smile:", "G", "[link=x]")
    ran = cli("check", gable(tmp_path / "m.xlsx", names=names))
    assert all(name in ran.out for name in names if name != "G")


def test_sections_lists_catalogs_and_sizes(cli):
    assert all(name in cli("sections").out for name in ("CHS hot", "RHS cold", "plate"))
    assert "SHS 100x100x5 hot" in cli("sections", "SHS hot").out
    assert "cold" not in cli("sections", "shs", "HOT").out
    assert f"{tube_area(114.3, 4) / 100:.2f}" in cli("sections", "CHS 114,3x4").out
    assert "157" in cli("sections", "PL 20").out
    ran = cli("sections", "IPE")
    assert ran.status == 2 and "SHS hot" in ran.err


def test_new_writes_a_template_or_an_example(cli, tmp_path):
    assert cli("new", "blank.xlsx").status == 0
    assert cli("new", "beam.xlsx", "--example", "two_span_beam").status == 0
    assert cli("check", "beam.xlsx").status == 0
    ran = cli("new", "other.xlsx", "--example", "footbrige")
    assert ran.status == 2 and "footbridge" in ran.err
    assert not (tmp_path / "other.xlsx").exists()


def test_an_exact_model_that_is_too_large_says_so(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("catalog_design.search.exact.formulation._MOST_ENTRIES", 10)
    found = cli("optimize", gable(tmp_path / "m.xlsx"), "--method", "milp", "--json").json
    assert "The exact MILP was not run" in found["warnings"][0]


def test_start_up_counts_against_the_time_limit_but_never_takes_it_all(tmp_path, monkeypatch):
    given = []

    def search(structure, options, deadline):
        given.append(deadline.remaining)
        raise KeyboardInterrupt

    monkeypatch.setattr("catalog_design.api.runs.search", search)
    model = str(gable(tmp_path / "m.xlsx"))
    for age in (1000, 9000):
        run(["optimize", model, "--time-limit", "10000"], time.monotonic() - age)
    assert given == pytest.approx([9000, 6000], abs=100)


def test_a_history_that_the_design_cannot_carry_is_no_pass(tmp_path, capsys):
    path = gable(tmp_path / "m.xlsx", Histories=[("history", "G"), ("overload", 4)])
    checked, analysed = (command(capsys, verb, path, "--json") for verb in ("check", "analyze"))
    assert any("Histories" in sentence for sentence in json.loads(checked.out)["unchecked"])
    assert (checked.status, analysed.status) == (0, 1)
    assert "Along history 'overload" in " ".join(json.loads(analysed.out)["warnings"])
