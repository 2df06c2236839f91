"""scikit-learn's base classes where it is installed, and otherwise the little of them that is of use without it."""

from __future__ import annotations

import inspect
from typing import TYPE_CHECKING, Any, TypeVar

E = TypeVar("E", bound="BaseEstimator")


class BaseEstimator:
    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's keywords and their values."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self: E, **params: Any) -> E:
        """Changes keywords of the constructor."""
        known = self.get_params()
        for name, value in params.items():
            if name not in known:
                raise ValueError(f"{type(self).__name__} has no parameter {name!r}. It has {', '.join(known)}.")
            setattr(self, name, value)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        shown = {name: repr(value) for name, value in sorted(self.get_params().items())}
        changed = [f"{name}={text}" for name, text in shown.items() if text != repr(defaults[name].default)]
        return f"{type(self).__name__}({', '.join(changed)})"


class ClusterMixin:
    pass


class TransformerMixin:
    pass


class NotFittedError(ValueError, AttributeError):
    pass


class ConvergenceWarning(UserWarning):
    pass


# scikit-learn ships no types, so a type checker sees the classes above.
if not TYPE_CHECKING:
    try:
        from sklearn.base import BaseEstimator, ClusterMixin, TransformerMixin  # noqa: F401, F811
        from sklearn.exceptions import ConvergenceWarning, NotFittedError  # noqa: F401, F811
    except ImportError:
        pass
