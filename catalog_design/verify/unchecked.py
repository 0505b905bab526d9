"""The checks that apply to a model and were not made. They stand in the verdict."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from catalog_design.arrays import Bools
from catalog_design.codes.compression import NEGLIGIBLE_SHARE
from catalog_design.mechanics.elements.bar_weight import can_be_bent, weight_factor
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, MemberLoad, Model
from catalog_design.verify.states import State, largest_compression

_MOST_NAMES = 12
_HOLLOW = ("CHS", "SHS", "RHS", "BOX")


def unchecked(structure: Structure, design: Design | None, states: Sequence[State]) -> list[str]:
    """A sentence for each. Without a design, those that the model alone decides."""
    model = structure.model
    found = list(_switched_off(model))
    if model.rings:
        found.append("Transverse shear in the plate, and punching at supports and line loads.")
    elif design is not None and states:
        areas = np.array([section.area for section in design])[structure.element_group]
        strengths = np.array([group.material.fy for group in model.groups])[structure.element_group]
        compressed = (
            largest_compression(structure, states) > 10 * NEGLIGIBLE_SHARE * areas * strengths
        )
        found += _joints(structure, design)
        if model.settings.member_checks:
            found += _unknown_shapes(structure, design, compressed)
            found += _out_of_plane(structure, compressed)
            found += _beam_details(structure, states)
    return [*found, *_actions(model)]


def _switched_off(model: Model) -> Iterator[str]:
    settings, kinds = model.settings, {member.kind for member in model.members}
    if all(row.limit_state == "serviceability" for row in model.combinations):
        yield "STRENGTH AND STABILITY, as every combination is for serviceability."
    elif kinds and not settings.member_checks:
        yield (
            "Buckling, section classes, sway and the structure as a whole, as 'member checks' is "
            "'none'."
        )
    elif kinds and not settings.whole_structure_checks:
        yield (
            "A truss's imperfections and stability as a whole, snap-through, the load path, second "
            "order in service and the bending of bars under their weight, as 'whole-structure "
            "checks' is 'no'."
        )
    elif not settings.checks_whole_structure and _mixes_rows(model):
        yield "Elastic rows with the residual moments of shakedown rows, which is switched off."
    if "bar" in kinds and settings.member_checks and settings.buckled_bars_yield:
        yield "The loss of strength in buckled bars, which are taken to yield. That is unsafe."
    if "beam" in kinds and not settings.axial_interaction:
        yield "The loss of moment resistance to axial force, as 'axial interaction' is 'no'."
    is_loaded = settings.self_weight_case is not None or any(
        isinstance(load, MemberLoad) and load.value for load in model.loads
    )
    if "beam" in kinds and is_loaded and settings.check_points is not None:
        yield f"Moments and deflections between the {settings.check_points} check points of a beam."


def _mixes_rows(model: Model) -> bool:
    return {"elastic", "shakedown"} <= {row.limit_state for row in model.combinations}


def _actions(model: Model) -> Iterator[str]:
    rows = model.combinations
    if bool(model.limits) != any(row.limit_state == "serviceability" for row in rows):
        lack = "no combination is for serviceability" if model.limits else "Limits has no rows"
        yield f"Displacements, as {lack}."
    cases = enumerate(model.cases)
    if any(case.spectrum and any(row.factors[index] for row in rows) for index, case in cases):
        yield (
            "Of EN 1998-1, all but the response to the spectrum and theta: capacity design, "
            "detailing, accidental torsion and several components at once."
        )


def _joints(structure: Structure, design: Design) -> Iterator[str]:
    model, members = structure.model, structure.members
    inner = (
        {node for line in members.in_plane for node in line.nodes[1:-1]}
        if structure.has_beams
        else set()
    )
    joints = [
        node
        for node, met in sorted(members.meeting.items())
        if len(met) > 2
        or (len(met) == 2 and (node not in inner or len(set(structure.element_group[met])) > 1))
    ]
    if joints:
        is_hollow = all(design[group].shape in _HOLLOW for _, group in structure.parts)
        what = "welded joints (EN 1993-1-8 chapter 7)" if is_hollow else "joints (EN 1993-1-8)"
        ranges = " The rows of Joints hold only their range of validity." if model.joints else ""
        yield f"The resistance of the {what} at {_nodes(model, joints)}.{ranges}"


def _unknown_shapes(structure: Structure, design: Design, compressed: Bools) -> Iterator[str]:
    model, group = structure.model, structure.element_group
    unknown = np.array([section.shape == "custom" for section in design])[group]
    is_beam = np.array([member.kind == "beam" for member in model.members])
    if (beams := unknown & is_beam).any():
        yield (
            "Lateral-torsional buckling and shear of the beams of "
            f"{_groups(model, group[beams])}, whose sections are of unknown shape."
        )
    if (struts := unknown & compressed).any():
        yield (
            f"Torsional buckling of the compressed members of {_groups(model, group[struts])}, "
            "whose sections are of unknown shape."
        )
    unbent = ~np.array([can_be_bent(section) for section in design])[group] & ~is_beam
    if weight_factor(model) and unbent.any():
        yield (
            f"Bending under their own weight of the bars of {_groups(model, group[unbent])}, "
            "whose sections give no Wel."
        )


def _out_of_plane(structure: Structure, compressed: Bools) -> Iterator[str]:
    """Only where something could buckle sideways: a compressed member, or a beam."""
    model, members = structure.model, structure.members
    if model.is_space:
        return
    prone = compressed | [member.kind == "beam" for member in model.members]
    nodes = [node for node, met in sorted(members.meeting.items()) if prone[met].any()]
    taken = [
        node
        for node in nodes
        if node not in members.unbraced
        and model.nodes[node].braced is None
        and not model.nodes[node].held
    ]
    if taken:
        yield (
            f"The bracing of {_nodes(model, taken)}, taken as held out of the plane. Say in the "
            "column 'braced' of Nodes which are."
        )
    if loose := [node for node in nodes if node in members.unbraced and not members.is_plain(node)]:
        yield (
            f"Buckling out of the plane as a whole about {_nodes(model, loose)}, where members "
            "meet unbraced. Each line of members is checked on its own."
        )
    roots = {
        root
        for line in members.out_of_plane
        for root, tip in (line.ends, line.ends[::-1])
        if members.is_free_out_of_plane(tip) and tip in nodes and "rz" not in model.nodes[root].held
    }
    if roots := roots - members.unbraced:
        yield (
            f"The restraint of the cantilevers at {_nodes(model, sorted(roots))}, which are taken "
            "as fixed there out of the plane."
        )


def _beam_details(structure: Structure, states: Sequence[State]) -> Iterator[str]:
    model, owner = structure.model, structure.elements.point_element
    flows = [state.residual.flow for state in states if state.residual.flow is not None]
    yielded = {int(element) for flow in flows for element in owner[flow.point]}
    if hinged := [model.members[e].group for e in yielded if model.members[e].kind == "beam"]:
        yield (
            f"The restraint and stiffening at the plastic hinges of {_groups(model, hinged)} "
            "(EN 1993-1-1 5.6 and 6.3.5)."
        )
    loads = (load for load in model.loads if isinstance(load, MemberLoad))
    if pressed := [
        model.members[own.member].group for own in loads if own.at is not None and own.value
    ]:
        yield f"The walls of {_groups(model, pressed)} under their point loads (EN 1993-1-5 6)."


def _nodes(model: Model, nodes: Sequence[int]) -> str:
    return _listed("node", [model.nodes[node].name for node in nodes])


def _groups(model: Model, groups: Iterable[int]) -> str:
    return _listed("group", [f"'{model.groups[group].name}'" for group in sorted(set(groups))])


def _listed(noun: str, names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"{noun} {names[0]}"
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 2], f"{len(names) - _MOST_NAMES + 2:,} more"]
    return f"{noun}s {', '.join(names[:-1])} and {names[-1]}"
