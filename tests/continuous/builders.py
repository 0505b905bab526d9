"""Small models for continuous sizing."""

from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import SizeRange
from catalog_design.search.continuous import size_continuously
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline
from tests.builders import group, three_bar_hanger

FY, MODULUS, DENSITY, WALL = 355e6, 210e9, 7850.0, 0.005
STOCK = ("CHS 48.3x5", "CHS 60.3x5", "CHS 88.9x5", "CHS 114.3x5", "CHS 168.3x5", "CHS 273x5")


def tubes(name="g", lower=0.015, upper=0.6, stock=STOCK, **options):
    return group(*stock, name=name, size_range=SizeRange("CHS", lower, upper, WALL), **options)


def boxes(name="g", side=0.2, **options):
    sizes = SizeRange("BOX", 0.001, 0.035, side)
    return group("SHS 200x200x16", name=name, size_range=sizes, **options)


def hanger(down=900e3, side=0.0, limit_state="shakedown", groups=None, **settings):
    """The three-bar hanger; with one group, all its bars have one section."""
    groups = groups or (tubes(),)
    model = three_bar_hanger(down, side, limit_state, groups, sizing="continuous", **settings)
    members = tuple(replace(m, group=min(m.group, len(groups) - 1)) for m in model.members)
    return replace(model, members=members)


def sized(model, deadline=None, **options):
    return size_continuously(assemble(model), SearchOptions(**options), deadline or Deadline())


def areas(outcome):
    assert outcome.status == "feasible"
    assert outcome.verdict.passed
    return [section.area for section in outcome.verdict.design]
