"""The software that made the results."""

from spanrisk.report.page import Section, render


def section(versions: dict[str, str]) -> Section:
    return Section("versions", "Software", render("versions", versions=versions))
