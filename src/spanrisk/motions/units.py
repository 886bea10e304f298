"""Units of acceleration, as headers and manifests spell them."""

import re

GRAVITY_CM_S2 = 980.665
IN_G = {"g": 1.0, "m/s2": 100 / GRAVITY_CM_S2, "cm/s2": 1 / GRAVITY_CM_S2}


def unit_named(spelling: str) -> str | None:
    """The key of `IN_G` that `G`, `gal`, `cm/sec/sec` or `m/s^2` stands for."""
    unit = re.sub(r"[\s^*]", "", spelling.lower()).rstrip(".,")
    unit = unit.replace("²", "2").replace("sec", "s").replace("/s/s", "/s2")
    unit = {"gal": "cm/s2", "g's": "g"}.get(unit, unit)
    return unit if unit in IN_G else None
