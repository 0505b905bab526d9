"""From a model to its structure."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, sparse_from
from catalog_design.codes.sway import sway_tilt
from catalog_design.mechanics.admission import refuse_unsuitable
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.mechanics.elements.bar import Bars
from catalog_design.mechanics.elements.beam.family import Beams
from catalog_design.mechanics.elements.family import Elements, Family, Probes
from catalog_design.mechanics.elements.ring import Rings, plate_dofs
from catalog_design.mechanics.kinematics import free_dofs
from catalog_design.mechanics.structure import Structure, checks_sway
from catalog_design.model import Combination, Model, NodeLoad
from catalog_design.model.design_members import DesignMembers


def assemble(model: Model) -> Structure:
    """Raise InputError if the structure is a mechanism or a load has nothing to carry it."""
    refuse_unsuitable(model)
    tilt, members = sway_imperfection(model), DesignMembers(model)
    patterns = Patterns.of(model).with_sway(1 + model.is_space if tilt else 0)
    dofs = plate_dofs(model) if model.rings else Dofs.of_nodes(model)
    families = _families(model, dofs, patterns, members)
    elements = _join_elements([family.elements for family in families])
    loads = elements.loads + _node_loads(model, dofs, patterns)
    elements = replace(elements, loads=_tilted(loads, dofs, patterns, tilt) if tilt else loads)
    point_count = len(elements.point_element)
    probes = [_node_probes(model, dofs, patterns, point_count)]
    probes += [probe for family in families for probe in family.probes(point_count)]
    parts = model.rings or model.members
    return Structure(
        model=model,
        dofs=dofs,
        patterns=patterns,
        members=members,
        families=families,
        elements=elements,
        free=free_dofs(model, dofs, elements),
        tilt=tilt,
        probes=_join_probes(probes),
        element_names=tuple(part.name for part in parts),
        element_group=np.array([part.group for part in parts]),
        element_size=_element_sizes(model),
    )


def with_combinations(structure: Structure, rows: Sequence[Combination]) -> Structure:
    """The same structure under other rows, without assembling its matrices again."""
    model = replace(structure.model, combinations=tuple(rows))
    families = _families(model, structure.dofs, structure.patterns, structure.members)
    return replace(structure, model=model, families=families)


def _families(
    model: Model, dofs: Dofs, patterns: Patterns, members: DesignMembers
) -> tuple[Family, ...]:
    if model.rings:
        return (Rings(model, dofs, patterns, 0),)
    families: list[Family] = []
    for kind, family in (("bar", Bars), ("beam", Beams)):
        if any(member.kind == kind for member in model.members):
            first_point = sum(len(other.elements.point_element) for other in families)
            families.append(family(model, dofs, patterns, members, first_point))
    return tuple(families)


def sway_imperfection(model: Model) -> float:
    """The tilt. Zero for a level structure, and where sway is not checked."""
    if not checks_sway(model):
        return 0.0
    levels = [model.nodes[node].position[-1] for m in model.members for node in (m.start, m.end)]
    height = max(levels) - min(levels)
    return sway_tilt(height) if height > 1e-9 else 0.0


def _tilted(loads: Floats, dofs: Dofs, patterns: Patterns, tilt: float) -> Floats:
    """With the horizontal forces that stand for the tilt (EN 1993-1-1 5.3.2(7)).

    They are a closed system, so their sum is taken off again at the feet.
    """
    by_node = loads.reshape(len(dofs.nodes), len(dofs.directions), -1).copy()
    up = dofs.positions.shape[1] - 1
    for axis in range(up):
        forces = -tilt * by_node[:, up, patterns.sways == 0]
        feet = dofs.held[:, axis] & dofs.held[:, up]
        feet = feet if feet.any() else dofs.held[:, axis]
        forces[feet] -= forces.sum(axis=0) / max(feet.sum(), 1)
        by_node[:, axis, patterns.sways == 1 + axis] = forces
    return by_node.reshape(loads.shape)


def _element_sizes(model: Model) -> Floats:
    if model.rings:
        return np.array([math.pi * (ring.outer**2 - ring.inner**2) for ring in model.rings])
    nodes = model.nodes
    return np.array(
        [math.dist(nodes[m.start].position, nodes[m.end].position) for m in model.members]
    )


def _node_loads(model: Model, dofs: Dofs, patterns: Patterns) -> Floats:
    loads = np.zeros((dofs.count, patterns.count))
    for load in model.loads:
        if isinstance(load, NodeLoad) and load.direction in dofs.directions:
            loads[dofs.index(load.node, load.direction), load.case] += load.value
    return loads


def _node_probes(model: Model, dofs: Dofs, patterns: Patterns, point_count: int) -> Probes:
    limits = [limit for limit in model.limits if limit.node is not None]
    labels, entries = [], []
    for row, limit in enumerate(limits):
        nodes = [node for node in (limit.node, limit.relative_to) if node is not None]
        names = " relative to ".join(dofs.nodes[node] for node in nodes)
        labels.append(f"node {names}, {limit.direction}")
        signed = zip(nodes, (1, -1), strict=False)
        entries += [(sign, row, dofs.index(node, limit.direction)) for node, sign in signed]
    signs, rows, columns = np.array(entries, np.intp).reshape(-1, 3).T
    return Probes(
        labels=tuple(labels),
        element=np.full(len(limits), -1),
        group=np.full(len(limits), -1),
        lower=np.array([limit.lower for limit in limits], float),
        upper=np.array([limit.upper for limit in limits], float),
        nodal=sparse_from(signs.astype(float), rows, columns, (len(limits), dofs.count)),
        local=np.zeros((len(limits), patterns.count)),
        plastic=sparse.csr_array((len(limits), 2 * point_count)),
        bubble=np.zeros(len(limits)),
    )


def _join_elements(parts: Sequence[Elements]) -> Elements:
    return Elements(
        equilibrium=sparse.hstack([part.equilibrium for part in parts], format="csr"),
        force_element=np.concatenate([part.force_element for part in parts]),
        force_bends=np.concatenate([part.force_bends for part in parts]),
        unit_stiffness=np.concatenate([part.unit_stiffness for part in parts]),
        resultants=sparse.block_diag([part.resultants for part in parts], format="csr"),
        point_element=np.concatenate([part.point_element for part in parts]),
        point_position=np.concatenate([part.point_position for part in parts]),
        loads=np.sum([part.loads for part in parts], axis=0),
        local=np.concatenate([part.local for part in parts]),
    )


def _join_probes(parts: Sequence[Probes]) -> Probes:
    return Probes(
        labels=tuple(label for part in parts for label in part.labels),
        element=np.concatenate([part.element for part in parts]),
        group=np.concatenate([part.group for part in parts]),
        lower=np.concatenate([part.lower for part in parts]),
        upper=np.concatenate([part.upper for part in parts]),
        nodal=sparse.vstack([part.nodal for part in parts], format="csr"),
        local=np.concatenate([part.local for part in parts]),
        plastic=sparse.vstack([part.plastic for part in parts], format="csr"),
        bubble=np.concatenate([part.bubble for part in parts]),
    )
