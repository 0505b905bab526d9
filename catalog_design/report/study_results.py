"""A study as JSON and as tables."""

import math
from typing import Any

import pandas as pd

from catalog_design.studies import Study


def study_json(study: Study) -> dict[str, Any]:
    found = study.multipliers.items()
    return {
        "multipliers": {n: m.value if math.isfinite(m.value) else None for n, m in found},
        "governs": {name: multiplier.governs for name, multiplier in found},
    }


def study_tables(study: Study) -> dict[str, pd.DataFrame]:
    rows = [
        (name, each.value if math.isfinite(each.value) else math.nan, each.governs)
        for name, each in study.multipliers.items()
    ]
    return {"Multipliers": pd.DataFrame(rows, columns=["limit", "multiplier", "what governs"])}
