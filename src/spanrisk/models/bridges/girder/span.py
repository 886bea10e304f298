"""Add a girder span's elements and demand recorders to a structure."""

from itertools import pairwise

import numpy as np

from spanrisk.models.bridges.girder.layout import GirderSpan
from spanrisk.models.bridges.structure import BeamProperties, Structure, material
from spanrisk.models.demand_recorders import Response
from spanrisk.models.part_names import PartName

_OFFSET_STIFFNESS = 20  # times the girder's area and strong inertia
_AXES = {"y": "strong axis", "z": "weak axis"}
_SECTIONS = {1: "start", 2: "middle", 3: "end"}


class GirderFrame(GirderSpan):
    def add_members(self, structure: Structure, place: str) -> None:
        steel = self.settings.steel
        moduli = 1e6 * steel.elastic_modulus_gpa, 1e6 * steel.shear_modulus_gpa
        _add_beams(structure, self, *moduli, place)
        if self.settings.deck_plate_mm:
            _add_deck_plate(structure, self, moduli[0])
        _add_offsets(structure, self, *moduli)


def _add_beams(structure: Structure, span: GirderSpan, e: float, g: float, place: str) -> None:
    """Add fibre beams with their webs upright, and record their corners' ductility."""
    strength = 1e3 * span.settings.steel.yield_mpa
    steel = material("Steel01", strength, e, span.settings.steel.hardening)
    axes = structure.define("geomTransf", structure.geometry, 0.0, 0.0, 1.0)
    for component, section, beams in span.members:
        structure.yield_mpa[component] = span.settings.steel.yield_mpa
        fibres = tuple((*f, steel) for f in np.c_[section.y, section.z, section.areas].tolist())
        defined = structure.define("section", "Fiber", "-GJ", g * section.torsion, fibres=fibres)
        rule = structure.define("beamIntegration", "Lobatto", defined, 3)
        inertias = section.torsion, section.strong_inertia, float(section.areas @ section.y**2)
        corners = (section.corners() / (strength / e)).tolist()
        for start, end in beams:
            if not span.is_own(*(ends := (span.tag[start], span.tag[end]))):
                continue
            tag = structure.element("forceBeamColumn", *ends, axes, rule, group=component)
            structure.names[tag] = PartName(component.replace("_", " "), place, _AXES, _SECTIONS)
            structure.fibre_beams[tag] = BeamProperties(section.area, e, g, *inertias)
            for number in _SECTIONS:
                request = ("section", number, "deformation")
                strains = [Response("element", tag, index, request) for index in range(3)]
                for corner in corners:
                    strain = dict(zip(strains, corner, strict=True))
                    structure.record(component, strain, from_rest=False, place=place)


def _add_deck_plate(structure: Structure, span: GirderSpan, e: float) -> None:
    """Brace each a × b cell of the floor with two massless bars, as stiff in shear as the plate.

    Each has the area A = (G/E)·t·(a² + b²)^1.5 / (2ab). Without them, the cross beams carry the
    train's inertia in weak-axis bending, and yield first.
    """
    given, truss = span.settings, "corotTruss" if structure.large_displacements else "Truss"
    a, t = given.span_m / given.panels, given.deck_plate_mm / 1000
    moduli = given.steel.shear_modulus_gpa / given.steel.elastic_modulus_gpa
    for near, far in pairwise(map(span.tags, span.floor)):
        for left, right in pairwise(range(len(near))):
            b = structure.point(near[right])[1] - structure.point(near[left])[1]
            area = moduli * t * (a**2 + b**2) ** 1.5 / (2 * a * b)
            for ends in ((near[left], far[right]), (near[right], far[left])):
                structure.element(truss, *ends, area, material("Elastic", e), "-doRayleigh", 1)


def _add_offsets(structure: Structure, span: GirderSpan, e: float, g: float) -> None:
    """Join the floor and the bearings to the girders' axes with stiff upright members."""
    _, girder, _ = span.members[0]
    area, inertia = _OFFSET_STIFFNESS * girder.area, _OFFSET_STIFFNESS * girder.strong_inertia
    section = BeamProperties(area, e, g, inertia, inertia, inertia)
    axes = structure.define("geomTransf", structure.geometry, 1.0, 0.0, 0.0)
    on_axes = span.tags(*span.girders, span.girders[0], span.girders[-1])
    joined = span.tags(*([row[0], row[-1]] for row in span.floor), *span.bearings)
    for start, end in zip(on_axes, joined, strict=True):
        if start != end and span.is_own(start, end):
            structure.element("elasticBeamColumn", start, end, *section, axes, group="offset")
