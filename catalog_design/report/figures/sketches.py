"""Which figures a result has."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TypeAlias

from matplotlib.figure import Figure

from catalog_design.report.figures import members
from catalog_design.report.record import Record
from catalog_design.report.results.members import has_members, yielded_bars
from catalog_design.report.tables.contents import objective_history
from catalog_design.verify.verdict import Verdict

# Draws figures, by caption. They are drawn late, so that a failure costs only its own.
Sketch: TypeAlias = Callable[[], Mapping[str, Figure]]


def sketches(record: Record) -> Iterator[Sketch]:
    """The first figure is the one for the summary."""
    if record.model.rings and record.verdict is not None:
        from catalog_design.report.figures.plates import plate_figures

        yield partial(plate_figures, record.verdict)
    elif record.verdict is not None:
        yield from _member_sketches(record.verdict)
    elif record.model.members:
        yield lambda: {"Groups, members and nodes": members.layout_figure(record.structure)}
    label, history = objective_history(record)
    if history:
        yield lambda: {"Convergence": members.convergence_figure(history, label)}
    if record.study is not None:
        from catalog_design.report.figures.studies import study_figures

        yield partial(study_figures, record.study)


def _member_sketches(verdict: Verdict) -> Iterator[Sketch]:
    yield lambda: {"Utilisation": members.utilisation_figure(verdict)}
    yield lambda: {"Groups, members and nodes": members.layout_figure(verdict.structure)}
    yield lambda: {"Envelope of axial forces": members.axial_force_figure(verdict)}
    if has_members(verdict.structure.model, "beam"):
        from catalog_design.report.figures.frames import frame_figures

        yield partial(frame_figures, verdict)
    else:
        yield lambda: {"Deformed shape": members.deformed_figure(verdict)}
    if yielded_bars(verdict).size:
        yield lambda: {"Yielded bars": members.yielding_figure(verdict)}
