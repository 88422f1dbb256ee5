"""Reading a corpus."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from . import _keywords, _native
from ._cases import as_networkx
from ._errors import existing, translated
from ._options import Path
from ._result import Result, result_of
from ._searching import Waiter


@dataclass
class CorpusCase:
    """`solve(case.graph, case.problem, **case.options)` poses the case."""

    #: `PROBLEM/NUMBER`.
    name: str
    problem: str
    options: dict[str, Any]
    #: The family that it was drawn from, or the name of its file.
    origin: str
    #: A networkx graph. In weighted editing, a negative weight is the cost of inserting that pair.
    graph: Any
    #: What its certificate proves.
    answer: Result


def read_corpus(folder: Path, problem: str | None = None) -> Iterator[CorpusCase]:
    """The cases of a corpus, or those of one problem. It needs networkx.

    Each certificate is checked as its case is read, and a damaged file raises ValueError.
    """
    with translated():
        corpus = _native.Corpus.open(existing(folder))
        numbers = list(range(corpus.count()))
        if problem is not None:
            numbers = [
                number for number in numbers if corpus.problem(number) == _keywords.problem_name(problem)
            ]
    if problem is not None and not numbers:
        raise ValueError(f"the corpus has no case of {problem!r}")
    return (load(corpus, number) for number in numbers)


def load(corpus: _native.Corpus, number: int) -> CorpusCase:
    with translated():
        text, certificate = corpus.load(number)
        outcome = Waiter(_native.Search.verify(certificate, []), progress=False).outcome()
        answer = result_of(outcome, None)
        graph = as_networkx(json.loads(outcome.graph()), outcome.names())
    answer.certificate = certificate
    about = json.loads(text)
    options = _keywords.from_flags(about["flags"], str)
    return CorpusCase(about["name"], answer.problem, options, about["origin"], graph, answer)
