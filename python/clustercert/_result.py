"""What `solve`, `certify` and `check` give."""

import html
import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from . import _native
from ._errors import with_keywords
from ._nodes import Nodes

# In pixels. It shows the verdict and the picture, and the rest scrolls.
FRAME_HEIGHT = 760


@dataclass(repr=False, eq=False)
class Result:
    """The fields of the command line's JSON, with the caller's own nodes. Those that do not apply are None.

    A method's further fields, such as `search_nodes`, are attributes too, and `details` holds them.
    """

    problem: str
    #: `optimal`, `feasible`, `infeasible`, `unknown` or `approximate`.
    status: str
    #: Whether the checker accepted a proof of this very cost and bound, or of infeasibility.
    certified: bool
    #: Of a given partition: `optimal`, `near-optimal`, `suboptimal`, `invalid` or `undecided`.
    verdict: str | None = None
    #: The verdict in a sentence.
    reason: str | None = None
    given_cost: float | None = None
    given_quality: float | None = None
    #: Of the best solution known. For modularity and CPM it is scaled: see `quality`.
    cost: float | None = None
    lower_bound: float | None = None
    quality: float | None = None
    #: No partition has a higher quality.
    quality_bound: float | None = None
    #: The certified distance to the bound, as a share of the solution's value.
    gap: float | None = None
    #: The best solution known.
    clusters: list[set[Any]] | None = None
    #: Each vertex's position in `clusters`, in the graph's order, or -1 if it is in none.
    membership: list[int] | None = None
    deleted_vertices: list[Any] | None = None
    inserted_edges: list[tuple[Any, Any]] | None = None
    deleted_edges: list[tuple[Any, Any]] | None = None
    unlisted_insertions: int = 0
    #: The proof, which `check` takes.
    certificate: bytes | None = None
    certificate_bytes: int | None = None
    #: The numbers of `vertices` and `edges`.
    graph: dict[str, int] = field(default_factory=dict)
    #: Which of `weights`, `directions`, `loops` and `repeats` the graph had and the run left out.
    ignored: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    #: The `decimals` that the weights were rounded to, and the most `error` that this can cause.
    rounding: dict[str, float] | None = None
    method: str | None = None
    failure_probability: float | None = None
    seconds: float = 0.0
    check_seconds: float | None = None
    details: dict[str, Any] = field(default_factory=dict)
    _text: str = ""
    # The page is drawn when it is first wanted.
    _page: _native.Outcome | str = ""

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["details"][name]
        except KeyError:
            raise AttributeError(f"a result has no attribute {name!r}", name=name, obj=self) from None

    def __repr__(self) -> str:
        return self._text

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_page": self.html()}

    def html(self) -> str:
        """The report: one page that has no script and loads nothing."""
        if not isinstance(self._page, str):
            self._page = self._page.html()
        return self._page

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles out of the notebook.
        style = f"width:100%;height:{FRAME_HEIGHT}px;border:0"
        return f'<iframe sandbox title="clustercert" style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'


def result_of(outcome: _native.Outcome, nodes: Nodes | None) -> Result:
    """Without `nodes`, the vertices are the outcome's names."""
    values = json.loads(outcome.fields())
    declared = {declared.name for declared in fields(Result)}
    details = {name: values.pop(name) for name in list(values) if name not in declared}
    values["notices"] = [with_keywords(notice) for notice in values["notices"]]
    result = Result(**values, details=details, certificate=outcome.certificate(), _page=outcome)
    summary, blank, listing = outcome.text().partition("\n\n")
    result._text = with_keywords(summary) + blank + listing
    lists = outcome.lists()
    if lists is not None:
        names = outcome.names()
        add_solution(result, lists, names, Nodes(names) if nodes is None else nodes)
    return result


def add_solution(result: Result, lists: dict[str, Any], names: list[str], nodes: Nodes) -> None:
    places = nodes.places_of(names)
    objects: Sequence[Hashable] = [
        nodes.objects[place] if place < len(nodes) else name
        for place, name in zip(places, names, strict=True)
    ]
    result.clusters = [{objects[v] for v in members} for members in lists["clusters"]]
    result.membership = [-1] * len(names)
    for label, members in enumerate(lists["clusters"]):
        for v in members:
            result.membership[places[v]] = label
    if lists["deleted_vertices"] is not None:
        result.deleted_vertices = [objects[v] for v in lists["deleted_vertices"]]
    if lists["inserted_edges"] is not None:
        result.inserted_edges = [(objects[u], objects[v]) for u, v in lists["inserted_edges"]]
    if lists["deleted_edges"] is not None:
        result.deleted_edges = [(objects[u], objects[v]) for u, v in lists["deleted_edges"]]
    result.unlisted_insertions = lists["unlisted_insertions"]
