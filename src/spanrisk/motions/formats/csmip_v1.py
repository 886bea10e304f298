"""CSMIP Volume 1: uncorrected, evenly sampled acceleration, in one block for each channel.

A block has 13 lines of text, integer and real headers, a line that declares the samples, the
samples in fixed-width fields, and an end mark `/&`.
"""

import math
import re

from spanrisk.motions.formats.samples import (
    NUMBER,
    checked_count,
    checked_step,
    header_number,
    read_samples,
)
from spanrisk.motions.formats.source import Source
from spanrisk.motions.motion import Component
from spanrisk.motions.units import IN_G, unit_named

NAME = "CSMIP V1"

_OPENING = re.compile(r"\s*uncorrected accelerogram data", re.I)
_DECLARATION = re.compile(
    rf"\s*(?P<count>[0-9]+)\s+accelerogram points at\s+(?P<rate>{NUMBER})\s*pts/sec"
    r"\s+in units of\s+(?P<unit>\S+)(?:.*\([0-9]+[fe](?P<width>[0-9]{1,2})\.)?",
    re.I,
)
_CHANNEL = re.compile(r"\s*chan\s*[0-9]+:\s*(\S+(?: \S+)*)", re.I)
_STATION_COLUMNS = 40


def recognises(source: Source) -> bool:
    return any(_OPENING.match(line) for line in source.lines[:10])


def read(source: Source) -> list[Component]:
    starts = [index for index, line in enumerate(source.lines) if _OPENING.match(line)]
    stops = [*starts[1:], len(source.lines)]
    return [_channel(source, start, stop) for start, stop in zip(starts, stops, strict=True)]


def _channel(source: Source, start: int, stop: int) -> Component:
    lines = source.lines
    for index in range(start, stop):
        if declared := _DECLARATION.match(lines[index]):
            break
    else:
        cause = "this channel has no line 'N Accelerogram points at R pts/sec in units of g'"
        raise source.error(start, f"{cause}: it is truncated, or not evenly sampled")
    unit = unit_named(declared["unit"])
    if unit is None:
        raise source.error(index, f"{declared['unit']!r} is not one of {', '.join(IN_G)}")
    count = checked_count(source, index, declared["count"])
    rate = header_number(declared["rate"])
    dt_s = checked_step(source, index, 1 / rate if rate else math.inf)
    end = next((at for at in range(index, stop) if lines[at].lstrip().startswith("/&")), None)
    width = int(declared["width"] or 0)
    samples = read_samples(source, index + 1, end or stop, count, width)
    if end is None:
        raise source.error(stop - 1, "truncated: the channel's end mark '/&' is missing")

    text = [line for line in lines[start:index] if line.strip()]
    facts = {"format": NAME, "unit": unit}
    name = ""
    for at, line in enumerate(text):
        if channel := _CHANNEL.match(line):
            name = channel[1]
            facts["station"] = text[at - 1][:_STATION_COLUMNS].strip()
            break
    return Component(name, dt_s, samples * IN_G[unit], facts, corrected=False, shares_file=True)
