"""A group of settings as a flat list of keys, values and descriptions."""

import ast
import inspect
import json
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python


@dataclass(frozen=True)
class Setting:
    key: str
    value: str
    description: str


@cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    """By class and field. Pydantic can read them too, but at every start, which it slows."""
    found = {}
    for node in ast.parse(inspect.getsource(sys.modules[module])).body:
        if isinstance(node, ast.ClassDef):
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str(text))):
                        found[node.name, name] = inspect.cleandoc(text)
    return found


_annotations: Callable[[type], dict[str, Any]] = cache(inspect.get_annotations)


def description_of(group: type[BaseModel], name: str) -> str:
    owner = next(each for each in group.__mro__ if name in _annotations(each))
    return _docstrings(owner.__module__).get((owner.__name__, name), "")


def flatten(group: BaseModel | type[BaseModel], prefix: str = "") -> Iterator[Setting]:
    """Every single value of a group by its dotted key; for a class, every default."""
    kind = group if isinstance(group, type) else type(group)
    for name, field in kind.model_fields.items():
        value: Any = field.default if isinstance(group, type) else getattr(group, name)
        description = " ".join(description_of(kind, name).split())
        if isinstance(value, BaseModel):
            yield from flatten(value, f"{prefix}{name}.")
        elif isinstance(group, type) and field.is_required():
            yield Setting(prefix + name, "", description)
        else:
            text = value if isinstance(value, str) else json.dumps(to_jsonable_python(value))
            yield Setting(prefix + name, text, description)
