"""The JSON object where there is no result. It needs none of the numerical stack."""

from collections.abc import Iterable
from typing import Any

from catalog_design.model import Fault

# Rises when a key of the JSON or a sheet of the report changes its meaning.
RESULT_FORMAT = 1


def empty_json(status: str) -> dict[str, Any]:
    """These keys are always there, so that a script need not ask."""
    figures = ("mass_kg", "volume_m3", "utilisation", "objective", "bound", "gap", "lower_bound_kg")
    return {
        "format": RESULT_FORMAT,
        "status": status,
        **dict.fromkeys((*figures, "governing", "multipliers", "nearest_catalog", "seconds")),
        "interrupted": False,
        "groups": {},
        "members": {},
        **{key: [] for key in ("failures", "periods_s", "warnings", "advice", "errors")},
        "unchecked": [],
        "unread": [],
    }


def error_entries(faults: Iterable[Fault]) -> list[dict[str, str | None]]:
    return [
        {"message": f.message, "sheet": f.place.sheet or None, "cell": f.place.cell or None}
        for f in faults
    ]
