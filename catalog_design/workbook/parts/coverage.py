"""Whether everything that the user entered takes part in a check."""

from catalog_design.model import EdgeLoad, Model, Place
from catalog_design.workbook.log import Log
from catalog_design.workbook.schema import LOADS


def check_coverage(model: Model, log: Log) -> None:
    loaded = {load.case for load in model.loads} | {model.settings.self_weight_case}
    loaded |= {number for number, case in enumerate(model.cases) if case.spectrum}
    strength = [each for each in model.combinations if each.limit_state != "serviceability"]
    for number, case in enumerate(model.cases):
        if number not in loaded:
            log.warn(f"case '{case.name}' has no loads", case.place)
        elif not any(each.factors[number] for each in model.combinations):
            log.warn(f"case '{case.name}' is in no combination, so it is never checked", case.place)
    if loaded == {None}:
        log.fault("the model has no loads, self weight or seismic case", Place(LOADS.name))
    elif not strength and model.limits:
        message = "no combination checks strength, so the sections are held to the limits alone"
        log.warn(
            f"{message}; add an elastic, shakedown or collapse row", model.combinations[0].place
        )
    elif not any(
        each.factors[number] for each in strength for number in loaded if number is not None
    ):
        message = "no elastic, shakedown or collapse row has a factor on a case with loads"
        log.fault(message, (strength or model.combinations)[0].place)
    _check_limits(model, log)
    _check_edge_loads(model, log)


def _check_limits(model: Model, log: Log) -> None:
    service = [each for each in model.combinations if each.limit_state == "serviceability"]
    if model.limits and not service:
        log.warn(
            "the limits are not checked, as no combination is for serviceability",
            model.limits[0].place,
        )
    if service and not model.limits:
        log.warn("a serviceability row checks nothing without rows in Limits", service[0].place)


def _check_edge_loads(model: Model, log: Log) -> None:
    for load in model.loads:
        if isinstance(load, EdgeLoad):
            support = (
                model.settings.inner_edge if load.edge == "inner" else model.settings.outer_edge
            )
            if (load.moment and support == "clamped") or (load.line_load and support != "free"):
                log.warn(
                    f"a load on the {support} {load.edge} edge goes straight into the support",
                    load.place,
                )
