"""How advice writes numbers and checks."""

import math

from catalog_design.verify.verdict import Check


def at_least(value: float) -> str:
    """Rounded up to three digits, so that the figure shown is one that would do."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return f"{math.ceil(value / unit - 1e-7) * unit:g}"


def at_most(value: float) -> str:
    return at_least(-value).removeprefix("-")


def described(check: Check) -> str:
    """Like `buckling (member 7, under 'ULS') at 1.34`."""
    under = f", under '{check.combination}'" if check.combination else ""
    return f"{check.rule.name} ({check.subject}{under}) at {at_least(check.utilisation)}"


def listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
