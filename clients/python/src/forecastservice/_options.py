"""Keyword arguments as the service's options and settings. The service checks them."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any


def query(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    """`sum_by=["a", "b"]` is `--sum-by a --sum-by b`, `cap={"load": 5}` is `--cap load=5`, and `from_` is `--from`."""
    return [(name.rstrip("_").replace("_", "-"), text) for name, value in options.items() for text in _texts(value)]


def settings(fields: Mapping[str, Any]) -> dict[str, Any]:
    """`add_new=True` is `"addNew": true`."""
    return {_camel(name): _plain(value) for name, value in fields.items() if value is not None}


def _camel(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


def _plain(value: Any) -> Any:
    """Without the types of NumPy and pandas."""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value


def _texts(value: Any) -> list[str]:
    match _plain(value):
        case None:
            return []
        case bool(flag):
            return ["true" if flag else "false"]
        case dict(named):
            return [f"{name}={text}" for name, item in named.items() for text in _texts(item)]
        case list(items):
            return [text for item in items for text in _texts(item)]
        case other:
            return [str(other)]
