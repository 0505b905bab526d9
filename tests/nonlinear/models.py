"""Seeded models to optimise. The kinds take turns, and nothing depends on the product's checks."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from catalog_design.model import Case, Combination, Group, Limit, Model, Settings
from catalog_design.model.catalogs import GRADES, builtin_catalog
from tests.nonlinear.fibres import fibres_of
from tests.nonlinear.frames import FRAMES
from tests.nonlinear.imperfections import FirstOrder
from tests.nonlinear.judge import STRENGTH, corners
from tests.nonlinear.mesh import Mesh
from tests.nonlinear.sketch import DEAD, WIND, Sketch
from tests.nonlinear.trusses import TRUSSES

KINDS = tuple(chain.from_iterable(zip(TRUSSES, FRAMES, strict=True)))
_CASES = (Case("dead", 1.0, 1.0), Case("live", 0.0, 1.0), Case("wind", -1.0, 1.0))
_CATALOGS = {
    "bar": ("CHS hot", "CHS hot", "CHS cold", "SHS hot", "SHS cold", "RHS hot"),
    "beam": ("SHS hot", "SHS cold", "RHS hot", "RHS hot", "RHS cold", "CHS hot"),
}
# Areas, as shares of what first-order forces need. Stability can ask for many times that.
_SHARES = (*np.geomspace(0.7, 2.0, 11), 2.6, 3.5, 5.0, 9.0)


def kind_of(seed):
    return KINDS[seed % len(KINDS)].__name__.replace("_", " ")


def random_model(seed):
    sketch = Sketch(np.random.default_rng([seed, 12]))
    KINDS[seed % len(KINDS)](sketch)
    rows = _strength_rows(sketch)
    model = Model(
        groups=tuple(_groups(sketch, yielding=rows[0].limit_state != "elastic")),
        cases=_CASES,
        loads=tuple(sketch.loads),
        combinations=rows,
        nodes=tuple(sketch.nodes),
        members=tuple(sketch.members),
        settings=Settings(self_weight_case=sketch.pick(None, DEAD)),
    )
    rough = _roughly_sized(model)
    if sketch.pick(True, False, False, False):
        model = _with_limit(sketch, model, rough)
    return replace(model, groups=tuple(map(_thinned, model.groups, rough)))


def _strength_rows(sketch):
    wind = 1.5 * any(load.case == WIND for load in sketch.loads)
    state = sketch.pick("elastic", "elastic", "shakedown", "shakedown", "collapse", "mixed")
    if state == "mixed":
        return (
            Combination("gravity", "shakedown", (1.35, 1.5, 0.0)),
            Combination("wind", "elastic", (1.0, 0.0, wind)),
        )
    return (Combination("ULS", state, (1.35, 1.5, wind)),)


def _groups(sketch, yielding):
    """With whole catalogs, less the walls that are too thin: class 1 to yield, else mostly 2."""
    material = GRADES[sketch.pick("S235", "S275", "S355", "S355", "S355", "S460")]
    epsilon = math.sqrt(235e6 / material.fy)
    tube, flat = (50, 33) if yielding else sketch.pick((70, 38), (70, 38), (70, 38), (90, 42))

    def stocky(section):
        ratio = section.height / section.thickness
        return ratio <= (tube * epsilon**2 if section.shape == "CHS" else flat * epsilon + 3)

    for index, name in enumerate(sketch.groups):
        kind = next(member.kind for member in sketch.members if member.group == index)
        catalog = builtin_catalog(sketch.pick(*_CATALOGS[kind]))
        yield Group(name, material, tuple(filter(stocky, catalog)))


def _roughly_sized(model):
    """Three rounds of taking the first section with N / Nb + M / Mpl <= 1 in each member."""
    design = [group.candidates[len(group.candidates) // 3] for group in model.groups]
    for _ in range(3):
        mesh = Mesh(model, design, bar_segments=1, beam_segments=4)
        linear = FirstOrder(mesh)
        loads = [corner.factors @ mesh.loads for corner in corners(model, STRENGTH)]
        axial, moments = np.swapaxes([linear.forces(linear.solve(one)) for one in loads], 0, 1)

        def carries(index, section, mesh=mesh, axial=axial, moments=moments):
            fibres = fibres_of(section, model.groups[index].material)
            for m in (m for m, member in enumerate(model.members) if member.group == index):
                own = axial[:, mesh.member == m]
                strut = fibres.buckling_load(mesh.lengths[m], fibres.iz)
                bent = moments[:, mesh.member == m] / fibres.plastic_moment
                if (np.maximum(own / fibres.squash_load, -own / strut) + bent).max() > 1:
                    return False
            return True

        design = [
            next(
                (one for one in group.candidates[::3] if carries(index, one)), group.candidates[-1]
            )
            for index, group in enumerate(model.groups)
        ]
    return design


def _thinned(group, rough):
    """For each share of the rough area, the stiffest of the three sections nearest to it.

    The heaviest stays too, as a shallow structure may need it against snapping through.
    """
    picked = {group.candidates[-1]}
    for share in _SHARES:
        nearest = sorted(group.candidates, key=lambda one: abs(one.area - share * rough.area))
        picked.add(max(nearest[:3], key=lambda one: one.iy / one.area**2))
    return replace(group, candidates=tuple(sorted(picked, key=lambda one: (one.area, one.name))))


def _with_limit(sketch, model, rough):
    """On the translation that is largest in the rough design, and tight enough to bind often."""
    factors = (1.0, 1.0, float(any(load.case == WIND for load in model.loads)))
    service = Combination("SLS", "serviceability", factors)
    model = replace(model, combinations=(*model.combinations, service))
    mesh = Mesh(model, rough, bar_segments=1, beam_segments=4)
    solve = FirstOrder(mesh).solve
    moves = [solve(one.factors @ mesh.loads) for one in corners(model, ("serviceability",))]
    largest = np.abs([mesh.translations(one)[: len(model.nodes)] for one in moves]).max(axis=0)
    node, axis = np.unravel_index(largest.argmax(), largest.shape)
    size = max(float(largest.max()) * sketch.between(0.5, 1.1), 0.003)
    return replace(model, limits=(Limit(mesh.axes[axis], -size, size, int(node)),))
