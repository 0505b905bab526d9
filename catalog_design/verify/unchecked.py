"""The checks that apply to a model and were not made. They stand in the verdict."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools
from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.codes.en1993_1_1.compression import NEGLIGIBLE_SHARE
from catalog_design.codes.joints import HOLLOW_SHAPES
from catalog_design.mechanics.elements.bar_weight import can_be_bent, weight_factor
from catalog_design.mechanics.elements.beam.family import Beams
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, MemberLoad, Model
from catalog_design.verify.checks.nonlinear import NONLINEAR_FROM
from catalog_design.verify.second_order import Sway
from catalog_design.verify.states import State, largest_compression

LIST_SHEET = "Not checked"

_MOST_NAMES = 12


@dataclass(frozen=True)
class Omission:
    """`topic` names it in a few words. The `names`, each a `noun`, fill the {} in `text`."""

    topic: str
    text: str
    noun: str = ""
    names: tuple[str, ...] = ()

    @property
    def is_cut(self) -> bool:
        return len(self.names) > _MOST_NAMES

    def __str__(self) -> str:
        names = [f"'{name}'" if self.noun == "group" else name for name in self.names]
        if self.is_cut:
            more = f"{len(names) - _MOST_NAMES + 2:,} more (in the report's sheet {LIST_SHEET})"
            names = [*names[: _MOST_NAMES - 2], more]
        return self.text.format(f"{self.noun}{'s' * (len(names) > 1)} {_listed(names)}")


def omissions(
    structure: Structure, design: Design | None, states: Sequence[State]
) -> list[Omission]:
    """Without a design, those that the model alone decides."""
    model = structure.model
    found = list(_switched_off(model))
    if model.rings:
        text = "Transverse shear in the plate, and punching at supports and line loads."
        found.append(Omission("shear in the plate", text))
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
    return [*found, *_sinking_spans(structure), *_actions(model)]


def history_omissions(model: Model, states: Sequence[State]) -> Iterator[Omission]:
    """What only a study of the design follows."""
    if model.histories:
        yield Omission("load histories", "The rows of Histories, which only analyze follows.")
    yields = any(s.limit_state == "shakedown" and s.residual.flow is not None for s in states)
    if yields and model.limits:
        yield Omission(
            "displacements over load cycles",
            "Displacements over cycles of load. What yielding leaves is estimated without "
            "unloading; analyze follows the cycles.",
        )


def _sinking_spans(structure: Structure) -> Iterator[Omission]:
    for family in structure.families:
        if isinstance(family, Beams) and (nodes := family.real_spans.sinking_ends):
            text = (
                "The deflection of {}, where a limited span ends that only bending carries. Give "
                "it a limit of its own."
            )
            names = tuple(structure.model.nodes[node].name for node in nodes)
            yield Omission("deflection at the ends of spans", text, "node", names)


def mode_omissions(sways: Sequence[Sway]) -> Iterator[Omission]:
    """Where even the last of the modes that were sought is low enough to snap through."""
    rows = dict.fromkeys(
        s.box.combination.name for s in sways if s.modes.ratio_beyond > NONLINEAR_FROM
    )
    if rows and sways[0].analysis.structure.model.settings.checks_whole_structure:
        text = "Imperfections and snap-through in all but the lowest of very many modes, under {}."
        yield Omission("higher buckling modes", text, "combination", tuple(rows))


def _switched_off(model: Model) -> Iterator[Omission]:
    settings, kinds = model.settings, {member.kind for member in model.members}
    if all(row.limit_state == "serviceability" for row in model.combinations):
        text = "STRENGTH AND STABILITY, as every combination is for serviceability."
        yield Omission("strength and stability", text)
    elif kinds and not settings.member_checks:
        text = (
            f"Buckling, {'shear, ' * ('beam' in kinds)}section classes, sway and the structure as "
            "a whole, as 'member checks' is 'none'."
        )
        yield Omission("buckling", text)
    elif kinds and not settings.whole_structure_checks:
        text = f"{_listed(_whole_structure(model))}, as 'whole-structure checks' is 'no'."
        yield Omission("the structure as a whole", text)
    elif not settings.checks_whole_structure and _mixes_rows(model):
        why = "'whole-structure checks' is 'no'"
        why = why if settings.member_checks else "'member checks' is 'none'"
        text = f"Elastic rows with the residual moments of shakedown rows, as {why}."
        yield Omission("residual moments in elastic rows", text)
    if "bar" in kinds and settings.member_checks and settings.buckled_bars_yield:
        text = "The loss of strength in buckled bars, which are taken to yield. That is unsafe."
        yield Omission("buckled bars", text)
    if "beam" in kinds and not settings.axial_interaction:
        text = "The loss of moment resistance to axial force, as 'axial interaction' is 'no'."
        yield Omission("bending with axial force", text)
    is_loaded = settings.self_weight_case is not None or any(
        isinstance(load, MemberLoad) and load.value for load in model.loads
    )
    if "beam" in kinds and is_loaded and settings.check_points is not None:
        text = (
            f"Moments and deflections between the {settings.check_points} check points of a beam."
        )
        yield Omission("beams between check points", text)


def _whole_structure(model: Model) -> list[str]:
    """What `whole-structure checks` would have added to this model."""
    kinds = {member.kind for member in model.members}
    states = {row.limit_state for row in model.combinations}
    is_weighed = model.settings.self_weight_case is not None
    parts = {
        "Imperfections other than the tilt": "beam" in kinds,
        "The truss's imperfections, its stability as a whole": "beam" not in kinds,
        "snap-through": True,
        "the load path": bool(states & {"shakedown", "collapse"}),
        "second order in service": "serviceability" in states and bool(model.limits),
        "the bending of bars under their weight": "bar" in kinds and is_weighed,
    }
    return [part for part, applies in parts.items() if applies]


def _mixes_rows(model: Model) -> bool:
    return {"elastic", "shakedown"} <= {row.limit_state for row in model.combinations}


def _actions(model: Model) -> Iterator[Omission]:
    rows = model.combinations
    if bool(model.limits) != any(row.limit_state == "serviceability" for row in rows):
        lack = "no combination is for serviceability" if model.limits else "Limits has no rows"
        yield Omission("displacements", f"Displacements, as {lack}.")
    cases = enumerate(model.cases)
    if any(case.spectrum and any(row.factors[index] for row in rows) for index, case in cases):
        yield Omission(
            "seismic detailing",
            "Of EN 1998-1, all but the response to the spectrum and theta: capacity design, "
            "detailing, accidental torsion and several components at once.",
        )


def _joints(structure: Structure, design: Design) -> Iterator[Omission]:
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
        is_hollow = all(design[group].shape in HOLLOW_SHAPES for _, group in structure.parts)
        what = "welded joints (EN 1993-1-8 chapter 7)" if is_hollow else "joints (EN 1993-1-8)"
        ranges = " The rows of Joints hold only their range of validity." if model.joints else ""
        yield _at_nodes(model, joints, "joints", f"The resistance of the {what} at {{}}.{ranges}")


def _unknown_shapes(structure: Structure, design: Design, compressed: Bools) -> Iterator[Omission]:
    model, group = structure.model, structure.element_group
    unknown = np.array([not rules_of(section).is_known for section in design])[group]
    is_beam = np.array([member.kind == "beam" for member in model.members])
    why = "whose sections are of unknown shape."
    if (beams := unknown & is_beam).any():
        text = f"Lateral-torsional buckling and shear of the beams of {{}}, {why}"
        yield _in_groups(model, group[beams], "lateral-torsional buckling and shear", text)
    if (struts := unknown & compressed).any():
        text = f"Torsional buckling of the compressed members of {{}}, {why}"
        yield _in_groups(model, group[struts], "torsional buckling", text)
    if not weight_factor(model):
        return
    plans = structure.dofs.positions[structure.geometry.ends, :-1]
    sagging = ~is_beam & (plans[:, 0] != plans[:, 1]).any(axis=1)
    is_bent = np.array([can_be_bent(section) for section in design])[group]
    if (twisting := sagging & is_bent & unknown).any():
        text = f"Lateral-torsional buckling under their own weight of the bars of {{}}, {why}"
        yield _in_groups(model, group[twisting], "twisting of bars under their weight", text)
    if (unbent := sagging & ~is_bent).any():
        text = "Bending under their own weight of the bars of {}, whose sections lack Wel or Iy."
        yield _in_groups(model, group[unbent], "bending of bars under their weight", text)


def _out_of_plane(structure: Structure, compressed: Bools) -> Iterator[Omission]:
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
        text = (
            "The bracing of {}, taken as held out of the plane. Say in the column 'braced' of "
            "Nodes which are."
        )
        yield _at_nodes(model, taken, "bracing out of the plane", text)
    if loose := [node for node in nodes if node in members.unbraced and not members.is_plain(node)]:
        text = (
            "Buckling out of the plane as a whole about {}, where members meet unbraced. Each "
            "line of members is checked on its own."
        )
        yield _at_nodes(model, loose, "buckling out of the plane as a whole", text)
    roots = {
        root
        for line in members.out_of_plane
        for root, tip in (line.ends, line.ends[::-1])
        if members.is_free_out_of_plane(tip) and tip in nodes and "rz" not in model.nodes[root].held
    }
    if roots := roots - members.unbraced:
        text = (
            "The restraint of the cantilevers at {}, which are taken as fixed there out of the "
            "plane."
        )
        yield _at_nodes(model, roots, "the roots of cantilevers", text)


def _beam_details(structure: Structure, states: Sequence[State]) -> Iterator[Omission]:
    model, owner = structure.model, structure.elements.point_element
    flows = [state.residual.flow for state in states if state.residual.flow is not None]
    yielded = {int(element) for flow in flows for element in owner[flow.point]}
    if hinged := [model.members[e].group for e in yielded if model.members[e].kind == "beam"]:
        text = (
            "The restraint and stiffening at the plastic hinges of {} (EN 1993-1-1 5.6 and 6.3.5)."
        )
        yield _in_groups(model, hinged, "restraint at plastic hinges", text)
    loads = (load for load in model.loads if isinstance(load, MemberLoad))
    if pressed := [
        model.members[own.member].group for own in loads if own.at is not None and own.value
    ]:
        text = "The walls of {} under their point loads (EN 1993-1-5 6)."
        yield _in_groups(model, pressed, "walls under point loads", text)


def _at_nodes(model: Model, nodes: Iterable[int], topic: str, text: str) -> Omission:
    return Omission(topic, text, "node", tuple(model.nodes[node].name for node in sorted(nodes)))


def _in_groups(model: Model, groups: Iterable[int], topic: str, text: str) -> Omission:
    names = tuple(model.groups[group].name for group in sorted(set(groups)))
    return Omission(topic, text, "group", names)


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
