"""Arrays, dates and dictionaries that cannot be changed, so that a panel can be shared and cached safely."""

from typing import Any, NoReturn, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

K = TypeVar("K")
V = TypeVar("V")


class FrozenDict(dict[K, V]):
    """A dict that refuses every change. Unlike a mapping proxy, it pickles, copies and goes into JSON."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("A panel's groups cannot be changed. Use panel.with_groups(...) to make another panel.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[K, V]]]:
        return type(self), (dict(self),)


class FrozenIndex:
    """An attribute that holds a pandas Index, and gives each reader its own view of it.

    An Index's name can always be set, and ``frame.index.name = ...`` sets it on the Index that the frame was given.
    """

    def __set_name__(self, owner: type, name: str) -> None:
        self._key = f"_{name}"

    def __get__(self, instance: object, owner: type | None = None) -> pd.Index:
        if instance is None:
            raise AttributeError("It has no default.")  # This is how a descriptor tells that to dataclasses.
        return vars(instance)[self._key].copy(deep=False)

    def __set__(self, instance: object, index: pd.Index) -> None:
        vars(instance)[self._key] = _frozen_index(index if isinstance(index, pd.Index) else pd.Index(index))


def frozen_array(array: NDArray[Any]) -> NDArray[Any]:
    """``array``'s numbers in a bytes object, the only memory that NumPy will not make writable again."""
    if _is_frozen(array):
        return array.view()
    content = np.ascontiguousarray(array).tobytes()
    return np.frombuffer(content, array.dtype).reshape(array.shape)


def _frozen_index(index: pd.Index) -> pd.Index:
    is_plain_array = isinstance(index.dtype, np.dtype) and index.dtype.kind in "iM"
    if isinstance(index, pd.RangeIndex) or not is_plain_array:
        return index.copy(deep=True)
    if _is_frozen(index.to_numpy()):
        return index.copy(deep=False)
    frozen = pd.Index(frozen_array(index.to_numpy()), name=index.name, copy=False)
    if isinstance(index, pd.DatetimeIndex):
        frozen.freq = index.freq
    return frozen


def _is_frozen(array: NDArray[Any]) -> bool:
    owner: object = array
    while isinstance(owner, np.ndarray) and not owner.flags.writeable:
        owner = owner.base
    return isinstance(owner, bytes)
