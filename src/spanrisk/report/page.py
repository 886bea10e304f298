"""One offline page made of sections, and the folder of its figures.

Every page has the same frame: its title and origin, the answer, contents that stay in reach, and
downloads. Its content security policy allows its own script, and no request.
"""

import base64
import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from spanrisk.core import wording
from spanrisk.core.code_keys import installed
from spanrisk.core.dates import today
from spanrisk.core.diagnostics import DiagnosticGroup
from spanrisk.core.files import write_atomically
from spanrisk.report.figures.picture import SUFFIXES, Picture

PAGE = "report.html"
FIGURES = "figures"
_TEMPLATES = FileSystemLoader(sorted(Path(__file__).parent.rglob("templates")))
_SHARED_SCRIPTS = ("page", "tables", "paper", "workbook", "downloads")
_FIGURE_NAMES = re.compile(rb'<(?:figure data-name|meta name="figures" content)="([a-z0-9_ -]+)"')
_MARKUP = re.compile(r"(<(script|svg|pre|select|textarea)\b.*?</\2>|<[^>]*>)", re.DOTALL)
_SHORT_JSON = {"separators": (",", ":"), "allow_nan": False, "ensure_ascii": False}
_PLAIN = r"\d[\d,]*(?:\.\d+)?"
_ANY = rf"{_PLAIN}(?:e[-+]\d+)?%?"
_BREAKABLE = re.compile(
    rf"(?<![\w.#,-])(?:{_ANY}–{_ANY}|(?:&[lg]t; |[-−]){_ANY}|{_PLAIN}e[-+]\d+%?)(?![\w-])"
)


@dataclass(frozen=True)
class PageSection:
    anchor: str
    title: str
    html: Markup
    figures: Sequence[Picture] = ()
    """Written to figures/, whether `html` shows them or not."""
    gist: str = ""
    """One line on what the section holds. With it, the section starts folded on a screen."""
    summary: bool = False
    """Whether it joins the answer on the first printed pages, which then end with a page break."""
    scripts: Sequence[str] = ()
    """Names in templates/scripts/ that it needs, without `.js`."""
    appendix: bool = False
    """Whether it is printed only when unfolded. Such sections come last, and have a `gist`."""


@dataclass(frozen=True)
class Provenance:
    """The inputs that a page was made from, and the date."""

    inputs: Sequence[str] = ()
    date: str = field(default_factory=today)

    @classmethod
    def of_files(cls, paths: Iterable[Path | str]) -> "Provenance":
        """Keep only the files' names, since a path means nothing on another machine."""
        names = (Path(path).name.encode(errors="replace").decode() for path in paths)
        return cls(list(dict.fromkeys(names)))


def render(template: str, **values: Any) -> Markup:
    """Fill templates/TEMPLATE.html. Every value is escaped, and `parts` holds the macros."""
    return Markup(_environment().get_template(f"{template}.html").render(values))


def warnings_section(groups: Sequence[DiagnosticGroup]) -> list[PageSection]:
    """Return the section that lists all diagnostics by severity, or none if there are none."""
    if not groups:
        return []
    decisive = sum(group.decisive for group in groups)
    gist = f"{decisive or 'None'} of {len(groups)} can change a decision."
    return [PageSection("warnings", "Warnings", render("warnings", groups=groups), gist=gist)]


def write_page(
    folder: Path,
    title: str,
    sections: Sequence[PageSection],
    alerts: Sequence[str] = (),
    origin: Provenance | None = None,
    numbers: str = "",
) -> Path:
    """Write report.html and figures/.

    `alerts` stand above everything, and the first section is the answer.
    `numbers` names the one file that holds the page's numbers, if it has no set of CSV files.
    Figures of the page that this one replaces are removed; other files in figures/ stay.
    """
    page = folder / PAGE
    figures = {figure.name: figure for section in sections for figure in section.figures}
    script = _script([*_SHARED_SCRIPTS, *(name for each in sections for name in each.scripts)])
    html = render(
        "page",
        title=title,
        sections=sections,
        alerts=alerts,
        origin=origin or Provenance(),
        version=installed("spanrisk"),
        figures=figures,
        numbers=numbers,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    stale = _figures_of(page) - set(figures)
    for figure in figures.values():
        for suffix, content in figure.files().items():
            write_atomically(folder / FIGURES / f"{figure.name}.{suffix}", content)
    for name in stale:
        for suffix in SUFFIXES:
            (folder / FIGURES / f"{name}.{suffix}").unlink(missing_ok=True)
    write_atomically(page, html)
    return page


def unbroken(html: str) -> Markup:
    """Keep on one line each number that a browser would break at a sign or a dash."""
    pieces = _MARKUP.split(html)
    del pieces[2::3]
    pieces[::2] = [_BREAKABLE.sub(r'<span class="n">\g<0></span>', text) for text in pieces[::2]]
    return Markup("".join(pieces))


def _script(names: Sequence[str]) -> str:
    """Join the scripts in one scope, so that later ones can call earlier ones."""
    paths = (f"scripts/{name}.js" for name in dict.fromkeys(names))
    texts = (_TEMPLATES.get_source(_environment(), path)[0] for path in paths)
    return '"use strict";\n' + "\n".join(texts)


def _figures_of(page: Path) -> set[str]:
    if not page.is_file():
        return set()
    return set(b" ".join(_FIGURE_NAMES.findall(page.read_bytes())).decode().split())


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=_TEMPLATES,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = _SHORT_JSON
    environment.filters.update(
        number=wording.number,
        given=wording.given,
        percent=wording.percent,
        listed=wording.listed,
        unbroken=unbroken,
        address=lambda svg: "data:image/svg+xml;base64," + base64.b64encode(svg).decode(),
    )
    environment.globals["parts"] = environment.get_template("parts.html").module
    return environment
