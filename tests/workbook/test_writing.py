from dataclasses import replace

import openpyxl
import pytest

from catalog_design.model import InputError, SizeRange
from catalog_design.model.catalogs import sized_section
from catalog_design.workbook import (
    input_files,
    read_model,
    write_example,
    write_template,
)
from catalog_design.workbook.text import key
from catalog_design.workbook.units import split_unit
from tests.workbook import manual
from tests.workbook.sheets import (
    EXAMPLES,
    FRAME,
    PLATE,
    TRUSS,
    changed,
    echoed,
    essence,
    faults_of,
    read,
    save,
    save_csv,
)


@pytest.mark.parametrize("name", ["ten_bar", "six_storey_braced", "plate", "two_span_beam_energy"])
def test_a_report_is_the_model_with_its_design(tmp_path, name):
    model = read_model(EXAMPLES / f"{name}.xlsx")
    design = tuple(group.candidates[-1] for group in model.groups)
    book = echoed(model, design)
    groups = tuple(
        replace(group, section=each) for group, each in zip(model.groups, design, strict=True)
    )
    again = read_model(save(tmp_path, book))
    assert (essence(again), again.warnings) == (essence(replace(model, groups=groups)), ())


def test_a_continuous_design_and_text_like_a_formula_survive(tmp_path):
    names = {"Groups_A2": "=1+1", "Members_D2": "=1+1"}
    model = read_model(save_csv(tmp_path, changed(TRUSS, **names)))
    design = (
        sized_section(SizeRange("CHS", 0.1, 1, 0.005), 0.123456789),
        sized_section(SizeRange("BOX", 0.001, 0.02, 0.1, "cold"), 0.003456789),
    )
    book = echoed(model, design)
    again = read_model(save(tmp_path, book))
    assert again.groups[0].name == "=1+1"
    assert [each.name for each in again.named_design()] == [
        "CHS 123.456789x5 hot",
        "BOX 100x3.456789 cold",
    ]


@pytest.mark.parametrize("sheets", [TRUSS, FRAME, PLATE], ids=["truss", "frame", "plate"])
def test_the_filled_template_reads_back(tmp_path, sheets):
    write_template(tmp_path / "new.xlsx")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    for name, (header, *rows) in sheets.items():
        page = book[name]
        for position, title in enumerate(header):
            titles = [key(split_unit(cell.value)[0]) for cell in page[1]]
            wanted = key(split_unit(title)[0])
            if wanted not in titles:
                page.cell(1, len(titles) + 1, title)
            for number, row in enumerate(rows, start=2):
                page.cell(number, [*titles, wanted].index(wanted) + 1, row[position])
    model = read_model(save(tmp_path, book, "new.xlsx"))
    assert (essence(model), model.warnings) == (essence(read(tmp_path, sheets)), ())


def test_the_empty_template_explains_itself(tmp_path):
    write_template(path := tmp_path / "new.xlsx")
    cases = openpyxl.load_workbook(path)["Cases"]
    assert "permanent" in cases["B1"].comment.text
    (rule,) = cases.data_validations.dataValidation
    assert ("B2" in rule.sqref, rule.formula1) == (True, '"permanent,variable,reversing,seismic"')
    missing = {fault.split(":")[0] for fault in faults_of(path)}
    assert missing == {"Nodes", "Members", "Groups", "Cases", "Combinations"}


def test_examples(tmp_path):
    write_example("nine_bar", tmp_path / "mine.xlsx")
    assert len(read_model(tmp_path / "mine.xlsx").members) == 9
    with pytest.raises(InputError, match="did you mean 'portal'"):
        write_example("portl", tmp_path / "other.xlsx")


def test_the_input_files_of_a_folder_are_its_sheets(tmp_path):
    (save_csv(tmp_path, PLATE) / "diary.csv").write_text("mine")
    assert {path.stem for path in input_files(tmp_path)} == set(PLATE)


def test_the_manual_is_current():
    assert manual.PAGE.read_text("utf-8") == manual.updated(), "run python -m tests.workbook.manual"
