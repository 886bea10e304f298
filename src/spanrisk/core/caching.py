"""A cache that keeps no object alive."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, cast
from weakref import WeakKeyDictionary


def while_alive[F: Callable[..., Any]](function: F) -> F:
    """Keep each result for as long as the first argument lives, which it must not refer to."""
    results: WeakKeyDictionary[Any, dict[Hashable, Any]] = WeakKeyDictionary()

    @wraps(function)
    def cached(owner: Any, *arguments: Hashable) -> Any:
        own = results.setdefault(owner, {})
        if arguments not in own:
            own[arguments] = function(owner, *arguments)
        return own[arguments]

    return cast(F, cached)
