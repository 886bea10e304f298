"""A value that is uncertain: `{distribution: normal, mean: 1.4, cov: 0.15}`."""

from typing import Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from spanrisk.settings.base import Group

type Choice = bool | float | str | None

SKEWED = ("lognormal3", "pearson3", "log_pearson3", "gev")
POSITIVE = ("lognormal", "gamma", "log_pearson3")


class Distribution(Group):
    """Give `mean` with `cov` or `std`; a uniform or a triangle may have `low` and `high`."""

    distribution: Literal[
        "normal",
        "lognormal",
        "uniform",
        "triangular",
        "gamma",
        "gumbel",
        "lognormal3",
        "pearson3",
        "log_pearson3",
        "gev",
        "choice",
    ]
    """`normal`, `lognormal`, `uniform`, `triangular`, `gamma`, `gumbel`, `lognormal3`,
    `pearson3`, `log_pearson3`, `gev` or `choice`. A normal is cut off at zero, unless `low` or
    `high` says otherwise."""
    mean: float | None = None
    """The mean of the value itself, never of its logarithm, before any cutting off."""
    cov: float | None = Field(None, gt=0, le=5)
    """The standard deviation over the mean: 0.1 is 10%."""
    std: PositiveFloat | None = None
    """The standard deviation, in the value's unit."""
    skew: float | None = Field(None, ge=-9, le=9)
    """The skewness of a `lognormal3`, `pearson3` or `gev`; for `log_pearson3`, the skewness of
    the logarithms."""
    low: float | None = None
    """The least value: the end of a uniform or a triangle, or where another is cut off."""
    high: float | None = None
    """The greatest value."""
    mode: float | None = None
    """The peak of a triangle between `low` and `high`; `null` is the middle."""
    values: list[Choice] | None = Field(None, min_length=2, max_length=50)
    """For `choice`: equally likely values of any kind. The first is the nominal one."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        given = {name for name, value in self if value is not None} - {"distribution"}
        ends = {"low", "high"}
        forms = [{"mean", "cov"}, {"mean", "std"}]
        if self.distribution == "choice":
            forms = [{"values"}]
        elif self.distribution in ("uniform", "triangular"):
            forms += [ends, ends | {"mode"}] if self.distribution == "triangular" else [ends]
        else:
            given -= ends
        if given - {"skew"} not in forms or ("skew" in given) != (self.distribution in SKEWED):
            wanted = ", or ".join(" and ".join(sorted(form, reverse=True)) for form in forms)
            if self.distribution in SKEWED:
                wanted = f"skew with {wanted}"
            raise ValueError(f"a {self.distribution} distribution takes {wanted}")
        if self.mean == 0 and self.cov:
            raise ValueError("a mean of zero needs std, not cov")
        if self.distribution in POSITIVE and self.mean is not None:
            if self.mean <= 0:
                raise ValueError(f"a {self.distribution}'s mean must be above zero")
            if self.deviation > 100 * self.mean:
                raise ValueError(f"a {self.distribution}'s std must be at most 100 times its mean")
        inside = [v for v in (self.low, self.mean, self.mode, self.high) if v is not None]
        if inside != sorted(inside) or (self.low is not None and self.low == self.high):
            raise ValueError("low must be below high, and a mean or mode between them")
        return self

    @property
    def nominal(self) -> Choice:
        """The value that stands for the distribution: its mean, its mode or its middle."""
        if self.values:
            return self.values[0]
        for value in (self.mean, self.mode):
            if value is not None:
                return value
        return ((self.low or 0.0) + (self.high or 0.0)) / 2

    @property
    def deviation(self) -> float:
        """The standard deviation that was given, as such or as a share of the mean."""
        return self.std or (self.cov or 0.0) * abs(self.mean or 0.0)

    def in_words(self) -> str:
        if self.values:
            return f"one of {', '.join(map(shown_value, self.values))}"
        parts = [f"{k} {shown_value(v)}" for k, v in self if v is not None and k != "distribution"]
        return ", ".join([self.distribution, *parts])


def shown_value(value: Choice) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return value if isinstance(value, str) else f"{value:g}"
