"""One girder span on anchored steel bearings, which stand on rock."""

from itertools import product

from spanrisk.models.bridges.girder.bearings import (
    DIRECTIONS,
    add_steel_bearing,
    backbone_of,
    slopes,
    uplift,
)
from spanrisk.models.bridges.girder.settings import GirderSpans
from spanrisk.models.bridges.girder.span import GirderFrame
from spanrisk.models.bridges.structure import FIXED, SpanNodes, Structure
from spanrisk.models.contract import Solver


def build_single_span(settings: GirderSpans, large_displacements: bool = False) -> Structure:
    span, bearings = GirderFrame(settings), settings.bearings
    springs = list(product(("fixed", "sliding"), DIRECTIONS))
    backbones = filter(None, (backbone_of(bearings, *each) for each in springs))
    softens = any(min(slopes(each)) < 0 for each in backbones)
    # The span's own numbering has a narrower band than RCM finds.
    solver = Solver("BandGeneral" if softens or large_displacements else "BandSPD", "Plain")
    structure = Structure(large_displacements, settings.damping, solver, banded=True)
    span.add_to(structure, 0.0, "", settings.span_m)
    girders, keys = span.tags(*span.girders), "span_m, girder, deck_t_m and train_t_m"
    structure.spans.append(SpanNodes("the bridge", settings.span_m, girders, [], keys))
    structure.supports += [("abutment 1", 0.0, 0.0), ("abutment 2", settings.span_m, 0.0)]
    structure.bearings += span.supports.items()
    ground = {node: structure.node(structure.point(node), fixity=FIXED) for node in span.supports}
    for node, seat in ground.items():
        structure.linear_spring((seat, node), 3, 1000 * bearings.vertical_stiffness_kn_mm)
    of_span, structure.recorders = structure.recorders, []
    for (kind, dof), (node, seat) in product(springs, ground.items()):
        if span.supports[node] == kind:
            add_steel_bearing(structure, bearings, (seat, node), kind, dof)
    structure.recorders += of_span
    for node, seat in ground.items():
        structure.record(None, uplift(seat, node), from_rest=False, lifts=True)
    return structure
