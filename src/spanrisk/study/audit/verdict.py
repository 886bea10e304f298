"""Whether a study's audit passed, from the differences that its jobs measured."""

from collections.abc import Mapping, Sequence

from spanrisk.core.wording import plural
from spanrisk.report.seismic.context import AuditCase, AuditResult, ForceCheck
from spanrisk.study.outputs import AuditOutput


def audit_verdict(
    outputs: Mapping[str, Sequence[AuditOutput]], tolerance: float
) -> AuditResult | None:
    """An audit passes only if all its parts ran to their end, and every value agrees.

    `outputs` are by scenario, with the base first.
    """
    cases, checks = [], []
    for turn, (name, own) in enumerate(outputs.items()):
        for found in own:
            label = f" ({name})" * (turn > 0)
            if case := found.case:
                cases.append(AuditCase(**case | {"record": case["record"] + label}))
            if forces := found.forces:
                checks.append(ForceCheck(**forces | {"record": forces["record"] + label}))
    parts: list[AuditCase | ForceCheck] = [*cases, *checks]
    if not parts:
        return None
    worst = max(parts, key=lambda part: max(part.differences.values(), default=0.0))
    name, largest = max(worst.differences.items(), key=lambda item: item[1], default=("", 0.0))
    unfinished = [part for part in parts if part.note]
    if largest > tolerance:
        refined = worst.refined if isinstance(worst, AuditCase) else {}
        remedy = "More modes would not help: use engine: opensees."
        if refined and max(refined.values()) <= tolerance:
            remedy = "With four times analysis.modes the engines agree, so raise that."
        summary = (
            f"The condensed engine differs from direct OpenSeesPy by {largest:.1%} in {name} "
            f"under {worst.record}; the tolerance is {100 * tolerance:g}%. {remedy}"
        )
    elif unfinished:
        summary = f"The audit of {unfinished[0].record} is unfinished: {unfinished[0].note}."
    else:
        yielding = sum(case.yielded for case in cases)
        summary = f"Every demand in {plural(len(cases), 'analysis', 'analyses')} "
        summary += f"({yielding or 'none'} yielding)"
        if compared := sum(bool(check.differences) for check in checks):
            summary += f", and every nonlinear element's force in {compared},"
        summary += f" is within {largest + 5e-5:.2%} of direct OpenSeesPy."
    passed = largest <= tolerance and not unfinished
    return AuditResult(passed, tolerance, largest, summary, cases, checks)
