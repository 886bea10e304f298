"""Which support or span governs each component, in a model that names its places."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spanrisk.core.limits import Limits
from spanrisk.fragility.data.exceedances import series_of

COLUMNS = ("scenario", "component", "state", "place", "share", "records")


def place_column(component: str) -> str:
    """Return the column of a demand table that says where a component's peak was read."""
    return f"{component}_at"


def governing_places(demands: pd.DataFrame, limits: Mapping[str, Limits]) -> pd.DataFrame:
    """Count where the peak is, in the first analysis of each record that reaches a limit.

    A sample or an angle of a record counts as a record. A collapse elsewhere reaches no limit here.
    """
    if not any(place_column(name) in demands for own in limits.values() for name in own):
        return pd.DataFrame(columns=list(COLUMNS))
    rows, columns = [], {}
    series, by_im = series_of(demands), np.argsort(demands["im"].to_numpy(float), kind="stable")
    for scenario, components in limits.items():
        own = by_im[(demands["scenario"] == scenario).to_numpy()[by_im]]
        for name, component in components.items():
            if place_column(name) not in demands:
                continue
            if name not in columns:
                peaks = demands[name].to_numpy(float, na_value=np.nan)
                codes, distinct = pd.factorize(demands[place_column(name)], sort=True)
                columns[name] = peaks, codes, distinct.tolist()
            peaks, codes, places = columns[name]
            for state, limit in component.states.items():
                reached = own[peaks[own] >= limit]
                first = codes[reached[np.unique(series[reached], return_index=True)[1]]]
                counts = np.bincount(first[first >= 0])
                rows += [
                    (scenario, name, state, places[code], counts[code] / len(first), counts[code])
                    for code in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
                ]
    return pd.DataFrame(rows, columns=list(COLUMNS))
