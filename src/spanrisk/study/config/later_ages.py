"""Pair each scenario that has an age with the same bridge in the coming years."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from spanrisk.core.errors import InputError
from spanrisk.parsing.yaml.document import Document
from spanrisk.parsing.yaml.loading import apply_overrides
from spanrisk.risk.life.ages import AnalysedAge
from spanrisk.study.config.scenario import Scenario, unused_name


@dataclass(frozen=True)
class LaterAges:
    ages: dict[str, list[AnalysedAge]] = field(default_factory=dict)
    """By scenario, from today on. It is empty unless the risk follows the ageing."""
    added: tuple[str, ...] = ()
    """The scenarios that serve only this, with their empty bridges."""


def add_later_ages(
    scenarios: dict[str, Scenario],
    documents: Mapping[str, Document],
    read: Callable[[Document], Scenario],
    add_empty_bridges: Callable[[], object],
) -> LaterAges:
    """Add them at equal steps up to `costs.years`. `documents` are the config's own scenarios.

    Damage that a mainshock leaves is repaired long before, so such a study gets none.
    """
    base = next(iter(scenarios.values())).settings
    today = {name: getattr(scenarios[name].settings.model, "age_years", None) for name in documents}
    if not (base.hazard and base.costs and base.costs.later_ages) or set(today.values()) == {None}:
        return LaterAges()
    if any(each.mainshocks for each in scenarios.values()):
        return LaterAges()
    before, ages, count = set(scenarios), {}, base.costs.later_ages
    for name, age in today.items():
        ages[name] = [AnalysedAge(0.0, age, name)]
        for step in range(1, count + 1) if age is not None else ():
            years = base.costs.years * step / count
            then = round((age or 0.0) + years, 6)
            twin = unused_name(f"{name}, at {then:g} years", scenarios)
            try:
                later = read(apply_overrides(documents[name], [f"model.age_years={then:f}"]))
            except InputError as error:
                reached = f"(scenario {name}, at the age of {then:g} that costs.years reaches)"
                raise InputError(f"{each} {reached}" for each in error.errors) from None
            settings = later.settings.model_copy(update={"scenarios": {}})
            scenarios[twin] = replace(later, settings=settings)
            ages[name].append(AnalysedAge(years, then, twin))
    add_empty_bridges()
    return LaterAges(ages, tuple(name for name in scenarios if name not in before))
