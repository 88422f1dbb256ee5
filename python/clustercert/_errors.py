"""Errors and warnings, in the words of Python's keywords."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FrameType

from . import _native

# These state facts that the result shows too, and no guess.
PLAIN_FACTS = ("read ", "rounded the weights")


class InvalidCertificate(ValueError):
    """The checker refused a certificate, or it is about another graph."""


class ReadingWarning(UserWarning):
    """Something was guessed about a graph or a partition, or left out of it."""


class MissingFile(FileNotFoundError, ValueError):
    """A path that leads nowhere is bad input too."""


ERRORS: dict[str, type[Exception]] = {
    "input": ValueError,
    "certificate": InvalidCertificate,
    "time": TimeoutError,
    "internal": RuntimeError,
}


@cache
def takes_value() -> dict[str, bool]:
    return dict(_native.keywords("certify") + _native.keywords("difftest"))


def with_keywords(text: str) -> str:
    """Spells each flag as its keyword. Users' names stand between backticks, and stay."""

    def keyword(match: re.Match[str]) -> str:
        name = (match[1] or "").replace("-", "_")
        if name not in takes_value():
            return match[0]
        return name if takes_value()[name] else f"{name}=True"

    return re.sub(r"`[^`\n]*`|(?<![\w-])--([a-z][a-z-]*)(?: <[^>]*>)?", keyword, text)


@contextmanager
def translated() -> Iterator[None]:
    try:
        yield
    except _native.Refusal as refusal:
        kind, message = refusal.args
        raise ERRORS[kind](with_keywords(message)) from None


def existing(path: str | os.PathLike[str]) -> str:
    """Always a file's name: the command line would take `-` for standard input."""
    if not os.path.exists(path):
        raise MissingFile(2, "there is no such file", os.fspath(path))
    return plain_path(path)


def plain_path(path: str | os.PathLike[str]) -> str:
    return "./-" if os.fspath(path) == "-" else os.fspath(path)


def warn(message: str, category: type[Warning] = ReadingWarning) -> None:
    """Points at the line that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    warnings.warn(message, category, stacklevel=level)


def warn_of(notices: Iterable[str], ignored: list[str]) -> None:
    for notice in notices:
        is_sum = notice.startswith("merged ") and "repeats" not in ignored
        if not notice.startswith(PLAIN_FACTS) and not is_sum:
            warn(with_keywords(notice))
