"""Lets a function or a class still be called with the released name of an argument."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

_Callable = TypeVar("_Callable", bound=Callable[..., Any])


def also_takes(**new_names: str) -> Callable[[_Callable], _Callable]:
    """A decorator. `also_takes(old="new")` passes the keyword `old` on as `new`."""

    def decorate(target: Any) -> Any:
        if isinstance(target, type):
            cast(Any, target).__init__ = decorate(vars(target)["__init__"])
            return target

        @wraps(target)
        def call(*arguments: Any, **keywords: Any) -> Any:
            return target(*arguments, **{new_names.get(name, name): value for name, value in keywords.items()})

        return call

    return decorate
