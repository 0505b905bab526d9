"""How a model is written down does not change its optimum, and more freedom never costs mass."""

import numpy as np
import pytest

import catalog_design
from tests.properties.seeded_sheets import as_rows, frame_sheets, truss_sheets
from tests.workbook.sheets import save

MODELS = [(truss_sheets, seed) for seed in range(5)] + [(frame_sheets, seed) for seed in range(3)]
# Each of two proofs may be off by the default gap.
GAP = 2e-6
KIP, FOOT, INCH = 4.4482216152605, 0.3048, 25.4
OTHER_UNITS = {
    "x [m]": ("x [ft]", 1 / FOOT),
    "y [m]": ("y [mm]", 1e3),
    "Fx [kN]": ("Fx [N]", 1e3),
    "Fy [kN]": ("Fy [kip]", 1 / KIP),
    "Mz [kNm]": ("Mz [kip*ft]", 1 / (KIP * FOOT)),
    "qy [kN/m]": ("qy [kip/ft]", FOOT / KIP),
    "limit [mm]": ("limit [in]", 1 / INCH),
    "E [GPa]": ("E [MPa]", 1e3),
    "fy [MPa]": ("fy [ksi]", INCH**2 / (1e3 * KIP)),
}


def proved_mass(folder, sheets):
    result = catalog_design.optimize(save(folder, as_rows(sheets)))
    assert result.status == "optimal"
    return result.mass_kg


def each_cell(sheets, change):
    """`change` takes a column's header and a value, and returns both."""
    return {
        name: [dict(change(*cell) for cell in record.items()) for record in records]
        for name, records in sheets.items()
    }


def scaled(sheets, factor, *columns):
    return each_cell(sheets, lambda key, value: (key, factor * value if key in columns else value))


def renumbered(sheets, rng):
    """Nodes, members and groups get numbers, by which their rows are sorted. Members turn round."""
    listed = {"Nodes": "node", "Members": "member", "Groups": "group"}
    numbers = {}
    for sheet, column in listed.items():
        names = [record[column] for record in sheets[sheet]]
        numbers |= zip(names, (1 + rng.permutation(len(names))).tolist(), strict=True)
    turned = {"start": "end", "end": "start"}
    sheets = each_cell(sheets, lambda key, value: (turned.get(key, key), numbers.get(value, value)))
    return sheets | {
        sheet: sorted(sheets[sheet], key=lambda record: record[column])
        for sheet, column in listed.items()
    }


def reordered(sheets, rng):
    return {name: [rows[i] for i in rng.permutation(len(rows))] for name, rows in sheets.items()}


def mirrored(sheets, _):
    return scaled(sheets, -1, "x [m]", "Fx [kN]", "Mz [kNm]")


def in_other_units(sheets, _):
    def converted(key, value):
        header, factor = OTHER_UNITS.get(key, (key, None))
        return header, value if factor is None else factor * value

    return each_cell(sheets, converted)


def with_repeated_combinations(sheets, _):
    again = [row | {"combination": f"{row['combination']} again"} for row in sheets["Combinations"]]
    return sheets | {"Combinations": again + sheets["Combinations"]}


def with_a_larger_catalog(sheets, _):
    shape, _, process = sheets["Catalog"][0]["section"].split()
    return sheets | {
        "Groups": [row | {"catalog": f"{shape} {process}"} for row in sheets["Groups"]]
    }


def with_looser_limits(sheets, rng):
    return scaled(sheets, rng.uniform(1.1, 1.6), "limit [mm]")


@pytest.fixture(scope="module", params=MODELS, ids=lambda model: f"{model[0].__name__}-{model[1]}")
def solved(request, tmp_path_factory):
    make, seed = request.param
    sheets = make(seed)
    return sheets, seed, proved_mass(tmp_path_factory.mktemp("original"), sheets)


@pytest.mark.parametrize(
    "rewritten", [renumbered, reordered, mirrored, in_other_units, with_repeated_combinations]
)
def test_rewriting_a_model_keeps_its_optimum(solved, rewritten, tmp_path):
    sheets, seed, mass = solved
    other = rewritten(sheets, np.random.default_rng(seed))
    assert as_rows(other) != as_rows(sheets)
    assert proved_mass(tmp_path, other) == pytest.approx(mass, rel=GAP)


@pytest.mark.parametrize("freed", [with_a_larger_catalog, with_looser_limits])
def test_more_freedom_is_never_heavier(solved, freed, tmp_path):
    sheets, seed, mass = solved
    assert proved_mass(tmp_path, freed(sheets, np.random.default_rng(seed))) <= mass * (1 + GAP)
