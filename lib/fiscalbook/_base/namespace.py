"""Keep what a piece of a page defines apart from the page's own names."""

from collections.abc import Collection, Mapping
from typing import Any


def restore(
    names: dict[str, Any], before: Mapping[str, Any], keep: Collection[str] = ()
) -> dict[str, Any]:
    """Put `names` back as they were `before`, but for those to `keep`. Return what is taken out.

    Names with a leading underscore are left alone, since IPython has its own among them.
    """
    taken = {}
    for name in {*names, *before}:
        if name.startswith("_") or name in keep:
            continue
        if name in names and (name not in before or names[name] is not before[name]):
            taken[name] = names.pop(name)
        if name in before:
            names[name] = before[name]
    return taken
