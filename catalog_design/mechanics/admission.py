"""What the elements and the analyses need of a model, however it was built."""

import math
from collections.abc import Iterator

from catalog_design.model import Fault, InputError, MemberLoad, Model

# Each corner of a collapse row needs a residual state of its own.
MOST_COLLAPSE_CASES = 10


def refuse_unsuitable(model: Model) -> None:
    faults = [*_beam_faults(model), *_member_load_faults(model), *_seismic_faults(model)]
    faults += _collapse_faults(model)
    if faults:
        raise InputError(faults)


def _beam_faults(model: Model) -> Iterator[Fault]:
    beams = [member for member in model.members if member.kind == "beam"]
    if beams and model.is_space:
        message = f"member '{beams[0].name}' is a beam, but a space model can only have bars"
        yield Fault(message, beams[0].place)
    for group in (model.groups[index] for index in sorted({beam.group for beam in beams})):
        for section in (*group.candidates, *([group.section] if group.section else [])):
            needed = {"Iy": section.iy, "Wel": section.wel}
            if not model.settings.member_checks and not math.isnan(section.wpl):
                del needed["Wel"]
            if missing := [name for name, value in needed.items() if math.isnan(value)]:
                lack = f"its section '{section.name}' has no {' and no '.join(missing)}"
                yield Fault(f"group '{group.name}' has beams, but {lack}", group.place)
                break
    for limit in model.limits:
        if limit.member is not None and limit.direction not in ("x", "y"):
            yield Fault("a member's deflection is limited in x or in y", limit.place)


def _member_load_faults(model: Model) -> Iterator[Fault]:
    for load in model.loads:
        if not isinstance(load, MemberLoad) or not load.value:
            continue
        member = model.members[load.member]
        length = math.dist(model.nodes[member.start].position, model.nodes[member.end].position)
        if member.kind == "bar":
            message = f"member '{member.name}' is a bar, which takes no load along it"
            yield Fault(f"{message}; make it a beam, or load its nodes", load.place)
        elif load.direction == "z" or (load.direction == "rz" and load.at is None):
            yield Fault(f"a beam takes no such load in {load.direction}", load.place)
        elif load.at is not None and not -1e-9 <= load.at / length <= 1 + 1e-9:
            message = f"the load lies outside member '{member.name}', which is {length:g} m long"
            yield Fault(message, load.place)


def _seismic_faults(model: Model) -> Iterator[Fault]:
    for index, case in enumerate(model.cases):
        if (spectrum := case.spectrum) is None:
            continue
        if not any(
            mass.mass > 0
            and mass.direction == spectrum.direction
            and mass.direction not in model.nodes[mass.node].held
            for mass in model.masses
        ):
            message = (
                f"seismic case '{case.name}' has no mass that can move in {spectrum.direction}"
            )
            yield Fault(f"{message}; add one in Masses", case.place)
        loaded = [load.place for load in model.loads if load.case == index]
        if loaded or model.settings.self_weight_case == index:
            message = f"seismic case '{case.name}' acts by its spectrum, and can have no loads"
            yield Fault(message, loaded[0] if loaded else case.place)
        for row in model.combinations:
            yields = row.limit_state in ("shakedown", "collapse") and row.factors[index]
            if yields and (spectrum.behaviour_factor or 1.0) > 1:
                message = (
                    f"case '{case.name}' has a behaviour factor above 1, so in {row.limit_state}"
                )
                yield Fault(f"{message} row '{row.name}' ductility would count twice", row.place)


def _collapse_faults(model: Model) -> Iterator[Fault]:
    for row in model.combinations:
        pairs = zip(row.factors, model.cases, strict=True)
        count = sum(bool(factor) and case.low != case.high for factor, case in pairs)
        if row.limit_state == "collapse" and count > MOST_COLLAPSE_CASES:
            message = (
                f"collapse row '{row.name}' has {count} cases that vary, and at most "
                f"{MOST_COLLAPSE_CASES} can be checked; split it, or make it a shakedown row"
            )
            yield Fault(message, row.place)
