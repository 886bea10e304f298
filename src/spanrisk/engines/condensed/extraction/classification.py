"""Classify each element as linear, as a steel member, or as a nonlinear element."""

from contextlib import suppress
from dataclasses import dataclass, field

from spanrisk.core.opensees import OpenSees
from spanrisk.engines.condensed.elements import corotational, registry
from spanrisk.engines.condensed.elements.assembly import ElementAssembly, ElementBuilder
from spanrisk.engines.condensed.elements.beam_geometry import (
    BeamGeometry,
    read_beam,
    read_integration_points,
)
from spanrisk.engines.condensed.elements.sections import read_section
from spanrisk.engines.condensed.elements.steel_member import SteelMember, SteelMembers
from spanrisk.engines.condensed.extraction.definitions import Definitions
from spanrisk.engines.condensed.native.stages import Slot
from spanrisk.engines.condensed.refusal import NotCondensable, refusal
from spanrisk.models.nonlinearity import Nonlinearity


@dataclass
class ElementClassifier:
    """It also adds each nonlinear element to the assembly."""

    ops: OpenSees
    definitions: Definitions
    assembly: ElementAssembly
    watched: set[int]
    strengths: dict[int, tuple[Slot, float]]
    nonlinear: dict[int, ElementBuilder] = field(default_factory=dict)
    members: list[SteelMember] = field(default_factory=list)
    p_delta_beams: list[tuple[ElementBuilder, BeamGeometry]] = field(default_factory=list)
    _steel: SteelMembers = field(default_factory=SteelMembers)

    def classify_all(self) -> None:
        """Classify every element. What the engine lacks goes to `definitions.refusals`."""
        refusals, refused = self.definitions.refusals, []
        for tag in self.ops.getEleTags():
            try:
                self._classify(tag)
            except NotCondensable as reason:
                refusals.add(reason)
                refused.append(tag)
        parts = Nonlinearity(self.ops, list(self.definitions.commands))
        for tag in refused:  # its first fault may hide others
            with suppress(LookupError, TypeError, ValueError):  # a form that is unknown already
                self._read_parts(tag, parts)

    def _read_parts(self, tag: int, parts: Nonlinearity) -> None:
        refusals, materials = self.definitions.refusals, parts.materials_of(tag)
        for material in materials:
            materials += parts.parts_of(material)
            with refusals.collecting():
                self.definitions.material(material)
        for number, section in enumerate(self.ops.eleResponse(tag, "sectionTags") or (), 1):
            with refusals.collecting():
                element = ElementBuilder(self.ops, self.definitions, tag, self.assembly)
                read_section(element, int(section), "section", number)

    def _classify(self, tag: int) -> None:
        command = self.definitions.command("element", tag)
        kind = command.arguments[0]
        if kind in registry.CONTINUA:
            self._check_continuum(tag, registry.CONTINUA[kind])
            return
        if kind not in (*registry.LINKS, *registry.BEAMS, *registry.ELASTIC_BEAMS):
            raise refusal(command, "the fast engine does not have this element")
        element = ElementBuilder(self.ops, self.definitions, tag, self.assembly)
        element.strength = self.strengths.get(tag)
        try:
            is_nonlinear = (
                registry.LINKS[kind](element) if kind in registry.LINKS else self._beam(element)
            )
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise refusal(command, f"the fast engine cannot read this form ({error})") from error
        if element.strength:
            raise refusal(command, "the fast engine cannot let this friction follow a reaction")
        if is_nonlinear:
            self.nonlinear[tag] = element
            element.finish()
        elif not (self.p_delta_beams and self.p_delta_beams[-1][0] is element):
            element.given.finish()

    def _beam(self, element: ElementBuilder) -> bool:
        given = element.given
        if given.kind in registry.ELASTIC_BEAMS:
            # These options are already in OpenSees' matrices.
            given.option("-mass", "-cMass", "-lMass", "-release", "-releasez", "-releasey")
            *values, transformation = given.take(len(given.values))
            beam = read_beam(element, transformation)
            if given.kind == "ElasticTimoshenkoBeam" and (beam.p_delta or beam.corotational):
                raise given.refusal("the fast engine does not have its own kind of P-delta")
            if beam.corotational:
                corotational.assemble(element, beam, [], values)
                return True
        else:
            beam, points = read_integration_points(element)
            if beam.corotational:
                corotational.assemble(element, beam, points, [])
                return True
            if not all(block.is_linear for point in points for block in point.blocks):
                may_be_steel = given.kind != "dispBeamColumn" and element.tag not in self.watched
                if may_be_steel and (member := self._steel.read(element, beam, points)):
                    self.members.append(member)
                    return False
                registry.BEAMS[given.kind](element, beam, points)
                return True
        if beam.p_delta:
            self.p_delta_beams.append((element, beam))
        return False

    def _check_continuum(self, tag: int, defined_by: str) -> None:
        given = self.definitions.arguments("element", tag)
        given.take(len(self.ops.eleNodes(tag)))
        plane = [k for k, each in enumerate(given.values) if isinstance(each, str)]
        place = {"SSPquad": 0, "bbarQuad": 1}.get(given.kind, plane[0] + 1 if plane else 0)
        law = self.definitions.command(defined_by, given.values[place])
        while law.arguments[0] == "PlateFiber":
            law = self.definitions.command("nDMaterial", law.arguments[2])
        if law.arguments[0] not in registry.ELASTIC:
            raise refusal(law, "the fast engine has shells and solids only if they are elastic")
        given.take(len(given.values))
        given.option("-local", "-noeas", "-drillingStab", "-rho", "-cMass", "-doRayleigh")
        given.finish()
