"""The figures of a study, by caption."""

import math

from matplotlib.figure import Figure

from catalog_design.studies import Study


def study_figures(study: Study) -> dict[str, Figure]:
    figure = Figure(figsize=(9, 5))
    known = {n: m.value for n, m in study.multipliers.items() if math.isfinite(m.value)}
    figure.add_subplot().barh(list(known), list(known.values()))
    return {"Load multipliers": figure}
