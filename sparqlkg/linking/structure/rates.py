"""How often two relations lead from a link to a link. SPARQL counts that in a work graph."""

from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy import sparse

from sparqlkg.graph.run import Run
from sparqlkg.linking import tuning
from sparqlkg.linking.blocking.key_join import numbers_of
from sparqlkg.linking.structure.edges import Edges
from sparqlkg.model.linker import BY_NEIGHBOURS, LEVELS, Comparison
from sparqlkg.model.links import path_text
from sparqlkg.shared.arrays import Floats, Ints, Matrix, Pairs


@dataclass(frozen=True)
class Rates:
    """Both matrices have a row for each left relation and a column for each right one."""

    agreements: Matrix
    chances: Matrix
    """How often they could have agreed: both led to a link from linked entities."""
    names: tuple[Ints, Ints]
    """A number for each relation's local name."""

    def of(self, relations: Pairs) -> Floats:
        """A relation may correspond to several, as each pair has a rate of its own."""
        codes, inverse = np.unique(relations.codes, return_inverse=True)
        if not len(codes):
            return np.empty(0)
        left, right = codes >> 32, codes & 0xFFFFFFFF
        is_namesake = self.names[0][left] == self.names[1][right]
        prior = np.where(is_namesake, *tuning.UNSEEN_RATES)
        agreements, chances = self.agreements[left, right], self.chances[left, right]
        rates = (agreements + tuning.RATE_PRIOR * prior) / (chances + tuning.RATE_PRIOR)
        return np.asarray(rates.clip(max=1)[inverse])

    def corresponding(self, edges: tuple[Edges, Edges]) -> tuple[Comparison, ...]:
        """For a summary, the commonest first. Each pair comes in both directions."""
        cells = self.agreements.tocoo()
        pairs = Pairs(cells.row.astype(np.int64), cells.col.astype(np.int64))
        rates = self.of(pairs)
        is_shown = (cells.data >= tuning.LEAST_SUPPORT) & (rates >= tuning.CORRESPONDING_RATE)
        at = np.flatnonzero(is_shown)
        return tuple(
            Comparison(
                edges[0].paths[pairs.left[each]],
                edges[1].paths[pairs.right[each]],
                BY_NEIGHBOURS,
                (0.0,) * len(LEVELS),
                agreement=round(float(rates[each]), 3),
                support=int(cells.data[each]),
            )
            for each in at[np.argsort(-cells.data[at], kind="stable")]
        )


class RateCounter:
    def __init__(self, run: Run, edges: tuple[Edges, Edges]) -> None:
        self._edges, self._graph, self._turns = edges, run.work_graph(), count()
        for letter, own in zip("lr", edges, strict=True):
            wanted = (own.relations % 2 == 0) | (letter == "r")
            rows = (each[wanted].tolist() for each in (own.starts, own.relations, own.stops))
            self._graph.add(
                (f"<{letter}:{start}>", f"<p:{relation}>", f"<{letter}:{stop}>")
                for start, relation, stop in zip(*rows, strict=True)
            )
        numbers: dict[str, int] = {}
        left, right = (
            np.array([numbers.setdefault(path_text(x).lower(), len(numbers)) for x in own.paths])
            for own in edges
        )
        self._names = left, right

    def rates(self, links: Pairs) -> Rates:
        linked = f"<w:link{next(self._turns)}>"
        ends = zip(*(each.tolist() for each in links), strict=True)
        self._graph.add((f"<l:{left}>", linked, f"<r:{right}>") for left, right in ends)
        answer = self._graph.answer("linking/agreeing_relations", linked=linked)
        left, right, counts = numbers_of(answer, 3).T
        # Their inverses agree as often.
        places = np.append(left, left ^ 1), np.append(right, right ^ 1)
        shape = tuple(len(each.paths) for each in self._edges)
        agreements = sparse.csr_array((np.tile(counts, 2).astype(np.float64), places), shape)
        one, other = (
            own.arriving(np.isin(np.arange(own.entities), ends))[ends].sqrt()
            for own, ends in zip(self._edges, links, strict=True)
        )
        return Rates(agreements, (one.T @ other).tocsr(), self._names)
