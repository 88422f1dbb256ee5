"""Waiting for a search: the progress line, and Ctrl-C."""

import sys
import time
from collections.abc import Callable
from functools import cached_property

from . import _native
from ._errors import translated
from ._result import Result

# In seconds. Ctrl-C is noticed between two waits.
WAIT = 0.1
# A shorter search shows no progress.
QUIET_START = 0.5


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. Its `result` has the best solution, and the bound that was proved so far."""

    def __init__(self, finish: Callable[[], Result] | None = None) -> None:
        super().__init__("the search was stopped, and this exception's .result has what it found")
        self._finish = finish

    @cached_property
    def result(self) -> Result:
        """Waits for the checker, if that is still at work on a long proof."""
        if self._finish is None:
            raise AttributeError("no search was interrupted")
        with translated():
            return self._finish()

    def __reduce__(self) -> tuple[type["Interrupted"], tuple[()], dict[str, Result]]:
        return Interrupted, (), {"result": self.result}


def is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


class Waiter:
    def __init__(self, search: _native.Search, progress: bool | None) -> None:
        self.search = search
        self.shows_progress = is_watched() if progress is None else progress
        self.outcomes: list[_native.Outcome] = []
        self.width = 0

    def outcome(self) -> _native.Outcome:
        """Any exception ends the search, and a further call then gives what that had found."""
        start = time.monotonic()
        try:
            while not self.outcomes:
                seconds = time.monotonic() - start
                if self.shows_progress and seconds > QUIET_START:
                    self.show(self.search.progress(seconds))
                self.search.wait(WAIT, self.outcomes)
        finally:
            self.search.cancel()
            if self.width > 0:
                self.show("")
                self.width = 0
        return self.outcomes[0]

    def result(self, finish: Callable[[_native.Outcome], Result]) -> Result:
        try:
            return finish(self.outcome())
        except KeyboardInterrupt:
            self.shows_progress = False
            raise Interrupted(lambda: finish(self.outcome())) from None

    def show(self, line: str) -> None:
        self.width = max(self.width, len(line))
        print("\r" + line.ljust(self.width), end="" if line else "\r", file=sys.stderr, flush=True)
