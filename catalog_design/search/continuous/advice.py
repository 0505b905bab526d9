"""What stands in the way where continuous sizing finds no passing design."""

from contextlib import suppress

from catalog_design.model import InputError
from catalog_design.search.advice.whole import whole_structure_advice
from catalog_design.search.continuous.trial import Trial

_MOST_LINES = 5
_VARIED = {"CHS": "diameter", "BOX": "wall", "PL": "thickness"}


def obstacles(nearest: Trial) -> tuple[str, ...]:
    """The worst failures of the design that came nearest, and the sizes that can grow no more."""
    verdict, sizes = nearest.verdict, nearest.sizes
    checks = [verdict.worst_check(found) for found in verdict.failures]
    worst = {check.rule: check for check in sorted(checks, key=lambda check: check.utilisation)}
    lines = [
        f"The nearest design found still fails: {check.rule.name}, {check.subject}"
        f"{f', under {check.combination}' if check.combination else ''}, at a utilisation of "
        f"{check.utilisation:.3g}."
        for check in sorted(worst.values(), key=lambda check: -check.utilisation)[:_MOST_LINES]
    ]
    with suppress(InputError):  # a verification of the advice's own is no fault of the input
        lines += whole_structure_advice(verdict)
    strongest = sizes.strongest()
    for variable, (group, size_range) in enumerate(zip(sizes.groups, sizes.ranges, strict=True)):
        value = nearest.values[variable]
        if value >= strongest[variable] and len(lines) < 3 * _MOST_LINES:
            reason = (
                "the largest that its filters allow"
                if value >= sizes.upper[variable]
                else "beyond which the tube is class 4; give it a thicker wall"
            )
            name = nearest.structure.model.groups[group].name
            varied = _VARIED[size_range.shape]
            lines.append(f"Group '{name}' has a {varied} of {value * 1e3:.1f} mm, {reason}.")
    return tuple(lines)
