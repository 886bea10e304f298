"""Refuse a floor that cannot stand. The girders' sag does not show one."""

from spanrisk.bridge.frame import GRAVITY
from spanrisk.bridge.sections import fibre_section
from spanrisk.errors import InputError
from spanrisk.settings.bridge import Bridge
from spanrisk.settings.sections import plates_of

# Over the yield moment: an I is fully plastic near 1.2, and the girders restrain its ends a little.
_OVERLOAD = 1.5


def check_floor(bridge: Bridge) -> None:
    """Take each cross beam as simply supported, with an equal share of deck and train."""
    weight_kn = GRAVITY * (bridge.deck_t_m + bridge.train_t_m) * bridge.span_m / (bridge.panels + 1)
    moment = weight_kn * sum(
        pair.load_share * (bridge.girder_spacing_m / 2 - pair.offset_m)
        for pair in bridge.stringers.pairs().values()
    )
    section = fibre_section(plates_of(bridge.cross_beam), "model.cross_beam")
    at_yield = 1e3 * bridge.steel.yield_mpa * section.strong_inertia / section.z.max()
    if moment > _OVERLOAD * at_yield:
        raise InputError(
            f"model.cross_beam: over a girder_spacing_m of {bridge.girder_spacing_m:g}, deck and "
            f"train bend it by {moment:.0f} kNm, and it yields at {at_yield:.0f} kNm. Choose a "
            "deeper cross_beam, more panels or a smaller girder_spacing_m"
        )
