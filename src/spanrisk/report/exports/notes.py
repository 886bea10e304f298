"""What a user of the exported curves must know, for README.txt and the files themselves.

Users' names are written with `repr`, which spells out the characters that XML forbids.
"""

import textwrap
from collections.abc import Iterator, Sequence

from spanrisk.fragility.measure_labels import HORIZONTAL_NAMES
from spanrisk.fragility.results import Assessment
from spanrisk.report.exports import pelicun
from spanrisk.report.exports.curves import ExportedComponent
from spanrisk.report.exports.measures import ExportedMeasure
from spanrisk.risk.occupancy import Occupancy

_NOTED_EXCESS = 0.001
_RULES = (
    "index.csv lists every state with its status, its OpenQuake file and limit state, and its"
    " pelicun ID and damage state.",
    "OpenQuake: each openquake-SCENARIO-COMPONENT.xml is an NRML 0.5 fragility model. Its"
    " function's ID is the taxonomy to use in the exposure.",
    "pelicun: pelicun.csv has a row for each scenario and component. Damage state n is the"
    " component's nth state, whichever LS column holds its curve.",
    "A state without a curve is left out, and no number stands in for it. Both programs then count"
    " it with the next milder state that has a curve, or as no damage if there is none. That"
    " understates damage: it does not mean that the state cannot occur. A component without any"
    " curve has no OpenQuake file, and is marked Incomplete for pelicun.",
    "Curves that cross are exported as fitted. Where a worse state is the more probable, pelicun"
    " raises the milder state's curve to it. OpenQuake gives the milder state a negative share, or"
    " zero with shares that add up to more than 1.",
    "The system already includes its components: do not add their damage to it. A collapse whose"
    " cause is known counts for the system and that component only, so the components alone"
    " understate its cost.",
)


def summary(assessment: Assessment) -> str:
    horizontal = HORIZONTAL_NAMES.get(assessment.horizontal)
    uncertain = bool((assessment.fragility["limit_beta"] > 0).any())
    return (
        f"Fitted by spanrisk with the method {assessment.method}, against {assessment.im!r} in"
        f" {assessment.im_unit!r}. "
        + (
            f"Of two components, it takes {horizontal}."
            if horizontal
            else "Its horizontal is not known."
        )
        + " The dispersions include those of the limits, so do not add these again." * uncertain
        + " Neither OpenQuake nor pelicun checks that the hazard's is the same."
    )


def description(
    assessment: Assessment, component: ExportedComponent, target: ExportedMeasure
) -> str:
    """Return the description in a component's OpenQuake file."""
    sentences = [_title(component) + ".", summary(assessment), _measure("OpenQuake", target)]
    return " ".join([*sentences, *caveats(component, assessment.im_unit)])


def readme(
    assessment: Assessment,
    components: Sequence[ExportedComponent],
    openquake: ExportedMeasure,
    for_pelicun: ExportedMeasure,
    occupancy: Occupancy,
) -> str:
    paragraphs = [
        summary(assessment),
        _measure("OpenQuake", openquake),
        _measure("pelicun", for_pelicun),
    ]
    paragraphs += [
        f"The curves of {name!r} hold with the train on the bridge. For the time that it is there,"
        f" weight their results by {share:g}, and those of {empty!r} by {1 - share:g}."
        for name, (empty, share) in occupancy.items()
    ]
    blocks = ["Fragility curves for OpenQuake and pelicun", *map(_filled, [*paragraphs, *_RULES])]
    for component in components:
        lines = list(caveats(component, assessment.im_unit))
        if len(component.fitted) > pelicun.MOST_CURVES:
            lines.append(f"pelicun has its first {pelicun.MOST_CURVES} curves only.")
        heading = _filled(f"{component.id}: {_title(component)}")
        blocks.append("\n".join([heading, *(_filled(line, "  * ") for line in lines)]))
    return "\n\n".join(blocks) + "\n"


def caveats(component: ExportedComponent, im_unit: str) -> Iterator[str]:
    if not component.damage:
        yield "These are running-safety limits, not damage."
    milder = "no damage"
    for state in component.states:
        status = state.row["status"]
        if not state.fitted:
            fate = f" and counts as {milder}" if component.fitted else ""
            yield f"State {state.name!r} has no curve ({status}): it is left out{fate}."
            continue
        milder = repr(state.name)
        if state.id != state.name:
            yield f"State {state.name!r} is called {state.id} in OpenQuake."
        if status == "extrapolated":
            yield f"State {state.name!r} is extrapolated: its median lies outside the levels run."
    if not all(state.lognormal for state in component.fitted):
        yield "Its curves are written as tables of probabilities, not as medians and betas."
    for mild, worse, excess, im in component.crossings:
        if excess >= _NOTED_EXCESS:
            yield (
                f"The curves cross: {worse!r} is more probable than {mild!r}, by up to"
                f" {excess:.3f} at {im:.3g} {' '.join(im_unit.split())}."
            )


def _title(component: ExportedComponent) -> str:
    return f"Component {component.name!r} in scenario {component.scenario!r}"


def _measure(program: str, target: ExportedMeasure) -> str:
    converted = "" if target.factor == 1 else f", which is ours times {target.factor:.6g}"
    return f"{program} has it as {target.name} in {target.unit}{converted}. {target.note}".strip()


def _filled(text: str, bullet: str = "") -> str:
    return textwrap.fill(
        text,
        96,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )
