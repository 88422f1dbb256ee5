"""Graph clustering whose answers come with a proof.

>>> import clustercert, networkx
>>> graph = networkx.karate_club_graph()
>>> result = clustercert.certify(graph, networkx.community.greedy_modularity_communities(graph))
>>> result.verdict, round(result.quality, 4)
('suboptimal', 0.4449)

`solve` finds a best clustering and proves it, `certify` judges yours, and `check` verifies a certificate.
`difftest` holds a function of yours to proved answers, and `read_corpus` reads stored ones.
"""

from ._calls import certify, check, solve
from ._corpus import CorpusCase, read_corpus
from ._difftest import Failure, Findings, difftest
from ._errors import InvalidCertificate, ReadingWarning
from ._native import VERSION as __version__
from ._result import Result
from ._searching import Interrupted

__all__ = [
    "CorpusCase",
    "Failure",
    "Findings",
    "Interrupted",
    "InvalidCertificate",
    "ReadingWarning",
    "Result",
    "__version__",
    "certify",
    "check",
    "difftest",
    "read_corpus",
    "solve",
]
