"""The page of a model check: the model's shape, mass, modes, damping, strength and materials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from markupsafe import Markup

from spanrisk.core.diagnostics import DiagnosticGroup
from spanrisk.core.wording import MISSING, listed, number, plural
from spanrisk.engines.model_check.properties import WITH_MASS, MaterialTest, ModelProperties
from spanrisk.report.figures.picture import Picture
from spanrisk.report.page import PageSection, render, warnings_section
from spanrisk.report.table import Cell, PageTable

MOST_LOOPS, _MOST_PLACES = 24, 4
_STRENGTH = ["pushovers", "materials", "sections"]
_SKIPPED = {
    "ground motion": "its own ground motion",
    "recorder": "its recorders",
    "plot": "its plots",
    "model.skip": "what model.skip names",
    "transient": "its first transient step, and all after it",
}


def study_section(properties: ModelProperties, pictures: Mapping[str, Picture]) -> Markup:
    """Return the check as one section of a study's report."""
    parts = _parts(properties, pictures)
    return Markup("\n").join(
        Markup("<h3>{}</h3>{}").format(part.title, part.html) if place else part.html
        for place, part in enumerate(parts)
    )


def sections(
    properties: ModelProperties,
    pictures: Mapping[str, Picture],
    summary: Sequence[str],
    groups: Sequence[DiagnosticGroup],
) -> list[PageSection]:
    """The page of `spanrisk check`. `summary` is of size, periods, engine and time, in order."""
    decisive = sum(group.decisive for group in groups)
    verdict = "The check found nothing wrong: the model is ready to run."
    if decisive:
        verdict = f"Look at {plural(decisive, 'warning', 'warnings')} before you run this model."
    elif properties.proposals:
        verdict = "The model runs, but it needs demands before a study can use it."
    opening = render(
        "check_answer",
        verdict=verdict,
        summary=summary,
        properties=properties,
        groups=groups,
    )
    model, *detail = _parts(properties, pictures)
    return [
        PageSection("answer", "Summary", opening, summary=True),
        replace(model, summary=True),
        *detail,
        *warnings_section(groups),
    ]


def axis_in_words(properties: ModelProperties, axis: int) -> str:
    """Say where an axis points, as in "across the bridge (Y)"."""
    geometry, letter = properties.geometry, "XYZ"[axis]
    if axis == geometry.upward:
        return f"vertically ({letter})"
    if len(properties.supports) < 2:
        return f"along {letter}"
    along = 0 if properties.built_in else geometry.along
    return f"{'along' if axis == along else 'across'} the bridge ({letter})"


def sway_in_words(properties: ModelProperties) -> str:
    """Give the periods of the modes with mass. The longest period may be that of a light part."""
    modes, main = properties.modes, properties.main_modes()
    words = [
        f"Mode {at + 1}, of {number(modes[at].period_s)} s, moves {modes[at].shares[axis]:.0%} "
        f"of the mass {axis_in_words(properties, axis)}."
        for axis, at in main
    ] or [f"None of the {len(modes)} modes found moves {WITH_MASS:.0%} of the mass sideways."]
    if modes and all(at for _, at in main):
        words.append(f"The longest period is {number(modes[0].period_s)} s.")
    return " ".join(words)


def shown_materials(properties: ModelProperties) -> list[MaterialTest]:
    """A script's author wants each material, and the user of a built-in bridge each whole part."""
    return [each for each in properties.loops if not (properties.built_in and each.combined)]


def _supports(properties: ModelProperties) -> PageTable:
    supports, unit, rows = properties.supports, properties.length_unit, []
    for support, following in zip_longest(supports, supports[1:]):
        bearings = dict.fromkeys(f"{kind} under span {span}" for _, kind, span in support.bearings)
        rows.append(
            [
                support.name.capitalize(),
                f"{support.height:.5g}" if support.height else MISSING,
                f"{following.at - support.at:.5g}" if following else MISSING,
                "; ".join(bearings).capitalize() or listed([*map(str, support.nodes)]),
            ]
        )
    held = "Bearings" if properties.built_in else "Fixed nodes"
    columns = ["Support", f"Height ({unit})", f"Next span ({unit})", held]
    return PageTable("Supports", columns, rows, [held])


def _parts(properties: ModelProperties, pictures: Mapping[str, Picture]) -> list[PageSection]:
    skipped = [f"{_SKIPPED[kind]} ({_places(at)})" for kind, at in properties.skipped.items()]
    parts = []
    for part, title, names, gist in (
        ("model", "The model", ["layout", "model"], ""),
        ("modes", "Modes and damping", ["modes"], "Its periods, and how it moves."),
        ("strength", "Strength", _STRENGTH, "Pushovers, materials and sections."),
    ):
        own = [pictures[name] for name in names if name in pictures]
        if own or part != "strength":
            html = render(
                "check",
                part=part,
                properties=properties,
                cards=_cards(properties),
                modes=_modes(properties),
                skipped=skipped,
                loops_left_out=len(shown_materials(properties)[MOST_LOOPS:]),
                supports=_supports(properties),
                pictures=own,
            )
            parts.append(PageSection(f"check-{part}", title, html, own, gist))
    return parts


def _places(places: list[tuple[str, int | None]]) -> str:
    named = [f"{file}, line {line}" for file, line in sorted(set(places), key=str)]
    more = len(named) - _MOST_PLACES
    return "; ".join(named[:_MOST_PLACES]) + (f"; and {more} more" if more > 0 else "")


def _cards(properties: ModelProperties) -> list[tuple[str, Cell]]:
    elements, force = properties.geometry.elements, properties.force_unit
    nonlinear = sum(element.nonlinear for element in elements)
    weight = properties.mass * properties.gravity
    guessed = "force guessed; set model.force_unit" if properties.force_guessed else ""
    return [
        ("Elements", Cell(str(len(elements)), f"{nonlinear} nonlinear")),
        ("Units", Cell(f"{force}, {properties.length_unit}, s", guessed)),
        ("Mass", Cell(f"{number(properties.mass_t)} t", f"weighs {number(weight, 4)} {force}")),
        (
            "Reactions under gravity",
            Cell(
                f"{number(properties.weight, 4)} {force}",
                f"{properties.weight / weight:.1%} of that weight",
            ),
        ),
    ]


def _modes(properties: ModelProperties) -> PageTable:
    axes = "XYZ"[: len(properties.modes[0].shares)] if properties.modes else ""

    def ratio(value: float | None) -> str:
        return MISSING if value is None else f"{max(value, 0):.2%}"

    rows = [
        [
            str(place),
            number(mode.period_s),
            *(f"{share:.0%}" for share in mode.shares),
            ratio(mode.damping),
            ratio(mode.asked),
        ]
        for place, mode in enumerate(properties.modes, 1)
    ]
    columns = [
        "Mode",
        "Period (s)",
        *(f"Mass {axis}" for axis in axes),
        "Damping, measured",
        "Damping, asked",
    ]
    return PageTable("Modes under gravity", columns, rows)
