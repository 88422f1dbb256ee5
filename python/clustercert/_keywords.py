"""Keyword arguments, spelled as the command line's options."""

import csv
import difflib
import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from . import _native

Spelled = list[tuple[str, str | None]]

QUALITY_PROBLEMS = ("modularity", "cpm")
VERTEX_LISTS = ("seeds", "terminals")
# The keywords that only Python has.
OWN = {
    "solve": ("weight", "progress"),
    "certify": ("weight", "progress"),
    "check": ("weight", "progress", "partition"),
    "difftest": ("weight", "graphs"),
}
# What other libraries call our keywords.
FOREIGN = {
    "resolution_parameter": "resolution",
    "gamma": "resolution",
    "weights": "weight",
    "timeout": "time_limit",
    "random_state": "seed",
    "n_jobs": "threads",
}


@cache
def known(call: str) -> dict[str, bool]:
    """Each keyword, and whether it takes a value other than True or False."""
    return dict(_native.keywords(call))


def refuse_unknown(call: str, options: Mapping[str, object]) -> None:
    for keyword in options:
        if keyword not in known(call):
            near = difflib.get_close_matches(keyword, [*known(call), *OWN[call]], n=1)
            meant = FOREIGN.get(keyword, near[0] if near else None)
            hint = f". Did you mean {meant!r}?" if meant else ""
            raise TypeError(f"{call}() got an unexpected keyword argument {keyword!r}{hint}")


def problem_name(problem: object) -> str:
    if not isinstance(problem, str):
        raise TypeError(f"the problem is a name such as 'modularity', not {type(problem).__name__}")
    return problem.replace("_", "-")


def spell(call: str, options: Mapping[str, Any], name_of: Callable[[Hashable], str] = str) -> Spelled:
    """Leaves out the keywords that are None, and those that `call` does not take."""
    spelled: Spelled = []
    for keyword, value in options.items():
        if value is None or keyword not in known(call):
            continue
        if known(call)[keyword]:
            spelled.append((keyword, spell_value(keyword, value, name_of)))
        elif value not in (True, False):
            raise TypeError(f"{keyword} is True or False, not {value!r}")
        elif value:
            spelled.append((keyword, None))
        elif keyword == "header":
            spelled.append(("no_header", None))
    return spelled


def spell_value(keyword: str, value: Any, name_of: Callable[[Hashable], str]) -> str:
    is_collection = isinstance(value, Iterable) and not isinstance(value, str)
    if keyword == "vertex":
        return name_of(value)
    if keyword in VERTEX_LISTS:
        return quoted_list(map(name_of, value if is_collection else [value]))
    if keyword == "columns" and is_collection:
        return quoted_list(map(str, value))
    if keyword == "family" and is_collection:
        return ",".join(value)
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise TypeError(f"{keyword} cannot be {type(value).__name__}: {value!r}")
    if isinstance(value, (numbers.Integral, Decimal)):
        return str(value)
    if keyword == "resolution":
        return str(value if isinstance(value, Fraction) else simplest_fraction(float(value)))
    return repr(float(value))


def quoted_list(names: Iterable[str]) -> str:
    return ",".join('"' + name.replace('"', '""') + '"' for name in names)


def simplest_fraction(value: float) -> Fraction | float:
    """The float 1/3 means a third. Its sixteen decimals would leave exact arithmetic no room for weights."""
    most_digits = 18
    if 0 < value < float("inf"):
        for digits in range(most_digits):
            fraction = Fraction(value).limit_denominator(10**digits)
            if float(fraction) == value:
                return fraction
    return value


def from_flags(flags: list[str], node_of: Callable[[str], Hashable]) -> dict[str, Any]:
    """The keywords that pose what these words of a command line pose."""
    options: dict[str, Any] = {}
    words = iter(flags)
    for word in words:
        flag, has_value, text = word.removeprefix("--").partition("=")
        keyword = flag.replace("-", "_")
        if not known("solve")[keyword]:
            options[keyword] = True
        else:
            options[keyword] = value_of(keyword, text if has_value else next(words), node_of)
    return options


def value_of(keyword: str, text: str, node_of: Callable[[str], Hashable]) -> object:
    if keyword == "vertex":
        return node_of(text)
    if keyword in VERTEX_LISTS:
        return [node_of(name) for name in next(csv.reader([text]))]
    try:
        number = Fraction(text)
    except ValueError:
        return text
    if number.denominator == 1:
        return int(number)
    return number if keyword == "resolution" else float(number)
