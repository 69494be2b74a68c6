"""How one table writes its rows: columns, capitals, gaps and outdated values."""

from scripts.benchmarks.generated.kind import Kind
from scripts.benchmarks.generated.noise import Noise, without_accents
from scripts.benchmarks.generated.population import Member
from scripts.benchmarks.generated.words import listed


class Style:
    def __init__(self, kind: Kind, level: float, members: list[Member]) -> None:
        chance = kind.chance
        self._kind, self._members, self._noise = kind, members, Noise(chance, level)
        self.columns = [c for c in kind.columns(self._noise) if c.fact in kind.shared]
        self._case = chance.choice([str] * 6 + [str.lower, str.upper])
        self._accents = chance.choice((str, str, without_accents))
        # Real gaps gather in a few columns.
        self._gaps = {fact: chance.choice((0, 0, 0.3, 1, 2)) for fact in kind.shared}
        self._gap = chance.choice(listed("N/A|unknown|-|?|NULL")) if kind.often(0.15) else ""

    def cells(self, member: Member) -> list[str]:
        facts = dict(member.facts)
        # With few facts left, nobody could tell what the row is about.
        losable = [f for f in self._kind.shared if f in facts and f not in member.marks]
        for fact in self._kind.chance.sample(losable, (len(losable) + 1) // 2):
            if self._noise.strikes(2 * self._gaps[fact]):
                facts[fact] = None
            elif len(losable) > 2 and self._noise.strikes(0.3):
                facts[fact] = self._kind.chance.choice(self._members).facts.get(fact)
        return [
            self._gap
            if facts.get(column.fact) is None
            else self._accents(self._case(str(column.write(facts[column.fact]))))
            for column in self.columns
        ]
