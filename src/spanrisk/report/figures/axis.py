"""The range, the scale and the ticks of one axis."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

type _Setter = Callable[..., object]
_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class AxisRange:
    label: str
    low: float
    high: float
    log: bool = False
    most_ticks: int = 7
    """Zero leaves the axis without ticks."""

    @classmethod
    def over(cls, label: str, values: ArrayLike, *, log: bool = False, most_ticks: int = 7) -> Self:
        """Span the finite `values` with a margin. A logarithmic axis spans the positive ones."""
        shown = np.asarray(values, dtype=float).ravel()
        shown = shown[np.isfinite(shown) & ((shown > 0) | (not log))]
        low, high = (float(shown.min()), float(shown.max())) if shown.size else (0.1, 1.0)
        if log:
            factor = max((high / low) ** 0.04, 1.1)
            return cls(label, low / factor, high * factor, True, most_ticks)
        margin = 0.04 * (high - low) or 0.1 * abs(high) or 1.0
        return cls(label, low - margin if low else 0.0, high + margin, False, most_ticks)

    def apply(self, scale: str, set_scale: _Setter, set_limits: _Setter) -> None:
        """Change an axis that has this `scale` now."""
        if scale == "log" and not self.log:  # first, since it refuses a limit of zero
            set_scale("linear")
        set_limits(self.low, self.high)
        if self.log and scale != "log":
            set_scale("log", nonpositive="mask")

    def ticks(self) -> list[tuple[float, str]]:
        """Return each tick's place, from 0 at the low end to 1 at the high end, and its label."""
        scale = math.log if self.log else float
        low, high = scale(self.low), scale(self.high)
        return [((scale(t) - low) / (high - low), self._tick_label(t)) for t in self._values()]

    def _values(self) -> list[float]:
        if not self.most_ticks:
            return []
        if self.log and (decades := math.log10(self.high / self.low)) >= 0.9:
            steps = (1, 2, 5) if decades < 1.9 else (1, 3) if decades < 2.9 else (1,)
            ends = math.floor(math.log10(self.low)), math.ceil(math.log10(self.high))
            ticks = [s * 10.0**p for p in range(*ends, math.ceil(decades / 6)) for s in steps]
        else:
            locator = MaxNLocator(4 if self.log else self.most_ticks, steps=[1, 2, 5, 10])
            ticks = list(locator.tick_values(self.low, self.high))
        low, high = sorted((self.low, self.high))  # an axis of depth runs downwards
        return [tick for tick in ticks if low <= float(f"{tick:.12g}") <= high]

    def _tick_label(self, tick: float) -> str:
        if self.log and self.low < 1e-4:
            mantissa, _, exponent = f"{tick:.2e}".partition("e")
            power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
            return power if mantissa == "1.00" else f"{float(mantissa):g}×{power}"
        large = max(self.high, -self.low) >= 1e5
        size, prefix = next((x for x in _PREFIXES if large and abs(tick) >= x[0]), (1, ""))
        return f"{'−' if tick < 0 else ''}{abs(tick) / size:g}{prefix}"
