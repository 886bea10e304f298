"""Code keys: a hash of some modules and of all that they import, found without running them.

An import counts wherever it stands, and so does a string that names a module, as one that is
given to `import_module` or `python -m`. With the modules count the files that they read: their
package's templates, the paths that they join to `RESOURCES`, and the versions of the libraries
that numbers come from. Comments, docstrings and formatting do not count.
"""

import ast
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, TypedDict

from spanrisk.core.files import bytes_digest, digest, file_sha256, read_json, write_json
from spanrisk.locations import RESOURCES, cache_folder

_SOURCES = Path(__file__).parents[2]
_MODULE_NAME = re.compile(r"((?:spanrisk|openseespy)(?:\.\w+)+)(:\w+)?")
_NAMING = {ast.Import, ast.ImportFrom, ast.Constant, ast.BinOp}
_LIBRARIES = {"llvmlite", "matplotlib", "numba", "numpy", "openseespy", "pandas", "scipy"}


class _Scan(TypedDict):
    code: str
    imports: list[str]
    resources: list[str]


@cache
def code_key(*modules: str) -> str:
    """Hash the modules, named in full, with everything that they import or read."""
    scans, libraries = _closure(modules)
    folders = {_file(name).parent for name in scans}
    data = {RESOURCES / path for scan in scans.values() for path in scan["resources"]}
    data |= {folder / "templates" for folder in folders}
    return digest(
        {name: scan["code"] for name, scan in scans.items()},
        sorted(_data_key(path) for path in data),
        {library: installed(library) for library in libraries},
    )


@cache
def installed(package: str) -> str:
    """Return the version of a package."""
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def _closure(modules: tuple[str, ...]) -> tuple[dict[str, _Scan], set[str]]:
    if missing := [name for name in modules if not _is_own(name)]:
        raise ModuleNotFoundError(missing[0])
    known, stored = _known_scans(), len(_known_scans())
    scans: dict[str, _Scan] = {}
    waiting, libraries = list(modules), set()
    while waiting:
        if (name := waiting.pop()) in scans:
            continue
        if _is_own(name):
            if (key := _source_key(name)) not in known:
                known[key] = _scan(_file(name).read_bytes())
            scans[name] = known[key]
            waiting += [*known[key]["imports"], name.rpartition(".")[0]]
        else:
            libraries.add(name.partition(".")[0])
    if len(known) > stored:
        with suppress(OSError):
            write_json(_index(), known, indent=None)
    return scans, libraries & _LIBRARIES


@cache
def _file(module: str) -> Path:
    path = _SOURCES.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _is_own(module: str) -> bool:
    return module.startswith("spanrisk.") and _file(module).is_file()


@cache
def _source_key(module: str) -> str:
    return bytes_digest(_file(module).read_bytes())


@cache
def _data_key(path: Path) -> str:
    files = sorted(path.rglob("*")) if path.is_dir() else [path]
    return digest([(file.name, file_sha256(file)) for file in files if file.is_file()])


@cache
def _index() -> Path:
    """Parsing every module takes a second, so scans are kept by the hash of their source."""
    name = digest(str(_SOURCES), sys.version, _source_key(__name__))
    return cache_folder() / "code" / f"{name}.json"


@cache
def _known_scans() -> dict[str, _Scan]:
    try:
        return dict(read_json(_index()))
    except (OSError, ValueError, TypeError):
        return {}


def _scan(source: bytes) -> _Scan:
    imports, resources, inner, words = set(), set(), set(), list[object]()
    for node in _running_nodes(ast.parse(source), words):
        match node:
            case ast.Import(names=names):
                imports |= {alias.name for alias in names}
            case ast.ImportFrom(module=str(module), names=names):
                imports |= {module, *(f"{module}.{alias.name}" for alias in names)}
            case ast.Constant(value=str(text)) if named := _MODULE_NAME.fullmatch(text):
                imports.add(named[1])
            case ast.BinOp(left=left, op=ast.Div()) if node not in inner:
                inner.add(left)
                if path := _resource(node):
                    resources.add(path)
            case ast.BinOp(left=left):
                inner.add(left)
    code = bytes_digest(ascii(words).encode())
    return {"code": code, "imports": sorted(imports), "resources": sorted(resources)}


def _running_nodes(tree: ast.AST, words: list[object]) -> Iterator[ast.AST]:
    """Walk a tree without its docstrings and what only type checkers read.

    Yield the nodes that can name a module or a file. `words` gets all that the tree holds.
    """
    waiting: list[Any] = [tree]
    while waiting:
        if type(node := waiting.pop()) is list:
            words.append(len(node))
            waiting += node
        elif isinstance(node, ast.AST):
            words.append(type(node).__name__)
            if type(body := getattr(node, "body", None)) is list:
                body[:] = [each for place, each in enumerate(body) if not _is_inert(each, place)]
            if type(node) in _NAMING:
                yield node
            waiting += [getattr(node, name) for name in node._fields]
        else:
            words.append((node,))


def _is_inert(statement: ast.stmt, place: int) -> bool:
    match statement:
        case ast.Expr(value=ast.Constant()):
            return place == 0  # a setting's docstring, further down, is printed in the report
        case ast.If(test=ast.Name(id="TYPE_CHECKING"), orelse=[]):
            return True
    return False


def _resource(joined: ast.expr) -> str | None:
    """The literal start of `RESOURCES / "a" / b`."""
    parts: list[str] = []
    while isinstance(joined, ast.BinOp):
        parts = [str(joined.right.value), *parts] if isinstance(joined.right, ast.Constant) else []
        joined = joined.left
    return "/".join(parts) or "." if ast.unparse(joined).endswith("RESOURCES") else None
