"""Which tables a result has. Those of a study need pandas, and load only if they apply."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from catalog_design.report.record import Record
from catalog_design.report.results.members import has_members
from catalog_design.report.tables import design, response
from catalog_design.report.tables.frames import beam_force_table, frame_tables
from catalog_design.report.tables.plates import plate_tables
from catalog_design.report.tables.table import Table, from_columns
from catalog_design.report.units import objective_unit
from catalog_design.search.alternatives import alternatives
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.unchecked import LIST_SHEET
from catalog_design.verify.verdict import Verdict

if TYPE_CHECKING:
    import pandas as pd

# Makes a table that grows with the members times the combinations, and so may take long.
Bulky: TypeAlias = Callable[[], Table]

# Trying other sections gets the time that the search has left, within these seconds.
_LEAST_TRYING_S, _MOST_TRYING_S = 0.5, 4.0
# It also leaves most of the report's time to the rest.
_TRYING_SHARE = 0.25


def result_tables(record: Record, deadline: Deadline) -> dict[str, Table]:
    """All of them, by the name of their sheet."""
    planned = planned_tables(record, deadline).items()
    tables = {name: table() if callable(table) else table for name, table in planned}
    return {name: table for name, table in tables.items() if table}


def planned_tables(record: Record, deadline: Deadline) -> dict[str, Table | Bulky]:
    """By the name of their sheet, which is never that of an input sheet. Some may be empty."""
    if (verdict := record.verdict) is None:
        return {}
    return {
        LIST_SHEET: design.omission_table(verdict),
        "Group results": design.group_table(verdict),
        "Checks": design.check_table(verdict),
        "Bill of materials": design.bill_of_materials(verdict),
        **_search_tables(record, verdict, deadline),
        **_study_tables(record),
        **_element_tables(verdict),
    }


def _search_tables(record: Record, verdict: Verdict, deadline: Deadline) -> dict[str, Table]:
    if (outcome := record.outcome) is None:
        return {}
    if record.model.settings.sizing == "catalog":
        seconds = min(max(record.spare_seconds, _LEAST_TRYING_S), _MOST_TRYING_S)
        seconds = 0.0 if record.interrupted else min(seconds, _TRYING_SHARE * deadline.remaining)
        others = alternatives(verdict, deadline.sooner(seconds))
        return {"Why not lighter": design.alternative_table(verdict, others)}
    label, history = objective_history(record)
    tables = {
        "Convergence": from_columns({"iteration": range(1, len(history) + 1), label: history})
    }
    if outcome.nearest_catalog is not None:
        tables["Nearest catalog design"] = design.group_table(outcome.nearest_catalog)
    return tables


def _study_tables(record: Record) -> dict[str, Table]:
    if record.study is None:
        return {}
    from catalog_design.report.tables.studies import study_tables

    return _from_frames(study_tables(record.study))


def _element_tables(verdict: Verdict) -> dict[str, Table | Bulky]:
    model, members = verdict.structure.model, design.member_table(verdict)
    if model.rings:
        return {"Ring results": members, **plate_tables(verdict)}
    tables: dict[str, Table | Bulky] = {"Member results": members}
    if has_members(model, "beam"):
        tables["Beam forces"] = partial(beam_force_table, verdict)
    return tables | {
        **frame_tables(verdict),
        "Axial forces": partial(response.axial_force_table, verdict),
        "Yielded bars": response.yielding_table(verdict),
        "Displacements": partial(response.displacement_table, verdict),
        "Reactions": partial(response.reaction_table, verdict),
        "Load balance": response.balance_table(verdict),
    }


def _from_frames(frames: Mapping[str, "pd.DataFrame"]) -> dict[str, Table]:
    return {
        name: from_columns({str(header): column.tolist() for header, column in frame.items()})
        for name, frame in frames.items()
    }


def objective_history(record: Record) -> tuple[str, list[float]]:
    unit, objective = objective_unit(record.model), record.model.settings.objective
    history = () if record.outcome is None else record.outcome.history
    return f"{objective} [{unit.name}]" if unit.name else objective, [unit.of(v) for v in history]
