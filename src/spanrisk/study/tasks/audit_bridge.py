"""Check one analysis of one bridge of each kind on a line against OpenSeesPy."""

from pathlib import Path

from spanrisk.study.audit.verdict import audit_verdict
from spanrisk.study.line.failures import cause_of
from spanrisk.study.line.specs import AnalysedBridge, AuditBridgeSpec, BridgeAudit
from spanrisk.study.specs import SHORTEST_DIRECT_S, AuditSpec
from spanrisk.study.tasks.audit import audit
from spanrisk.workflow.outputs import load


def audit_bridge(spec: AuditBridgeSpec, output: Path) -> BridgeAudit:
    analysed = load(AnalysedBridge, spec.analysed)
    if analysed.model is None:
        return BridgeAudit()
    duration_s = spec.audit.duration_s
    one = AuditSpec(
        model=analysed.model,
        analysis=spec.analysis,
        duration_s=duration_s,
        motions=spec.motions,
        demands=analysed.demands,
        cases=1,
        case=0,
        direct_s=max(duration_s / 6, SHORTEST_DIRECT_S),
        base=None,
    )
    try:
        found = audit(one, output)
    except Exception as error:
        return BridgeAudit(False, f"The audit is unfinished: {cause_of(error)}.")
    verdict = audit_verdict({"": [found]}, spec.audit.tolerance)
    return BridgeAudit(verdict.passed, verdict.summary) if verdict else BridgeAudit()
