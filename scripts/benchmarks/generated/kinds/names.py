"""One column of names with close siblings, against a much longer list."""

from dataclasses import dataclass, field

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.words import (
    PLACE_ENDINGS,
    joined,
    listed,
    phrase,
    proper_names,
    roman,
    terms,
    word,
    zipf,
)

_BODIES = listed("Institute|College|Library|Airport|Gallery|Theatre|Council|Observatory|Stadium")
_RANKS = listed("National|Royal|Central|Regional|Memorial|Municipal|||")
_CONTESTS = listed("Cup|Open|Championship|Marathon|Festival|Grand Prix|referendum")
_SQUADS = listed("United|Rovers|City|Athletic|rugby team|women's team|hockey team")


@dataclass(frozen=True)
class Name:
    plain: str
    rewordings: tuple[str, ...] = field(compare=False)
    """Other names of the same thing. Each keeps what tells it from its siblings."""


class Names(Kind):
    domain = "names"
    ratios = (1, 2, 4, 8, 10, 15, 20)

    def __init__(self, chance):
        super().__init__(chance)
        self.shared = ["name"]
        self._place = proper_names(chance, 4000, PLACE_ENDINGS, flat=30)
        self._person, self._term = proper_names(chance, 3000), terms(chance, 3000)
        self._given = proper_names(chance, 150, [""], flat=3)
        self._ending = zipf(chance, 40, lambda: word(chance))
        sorts = (
            self._seasons,
            self._contests,
            self._bodies,
            self._rulers,
            self._works,
            self._goods,
        )
        self._sorts = chance.sample(sorts, chance.choice((1, 1, 1, 2, 6)))
        self._run = chance.choice((2, 6, 15, 30))
        # Some lists differ in most names, as when the easy pairs were matched beforehand.
        self._rewording = chance.choice((1, 3, 10, 30))

    def family(self):
        return [{"name": name} for name in self.chance.choice(self._sorts)()]

    def _years(self, step=1):
        last = self.chance.randint(1990, 2024)
        return range(last, last - step * self.chance.randint(1, self._run), -step)

    def _seasons(self):
        chance, place, spans = self.chance, self._place(), self.often(0.5)
        for squad in chance.sample(_SQUADS, chance.choice((1, 1, 2))):
            team, nickname = f"{place} {squad}", self._term().title()
            for year in self._years():
                short = f"{year}–{(year + 1) % 100:02}" if spans else year
                long = f"{year}/{year + 1}" if spans else year
                others = f"{long} {team}", f"{team} in {short}", f"{short} {team} Club season"
                renamed = f"{short} {place} {nickname} {squad} season"
                yield Name(f"{short} {team} season", (*others, renamed))

    def _contests(self):
        chance, place = self.chance, self._place()
        for contest in chance.sample(_CONTESTS, chance.choice((1, 2, 3))):
            event = joined(self._term() * self.often(0.5), contest)
            for year in self._years(chance.choice((1, 2, 4))):
                others = f"{year} {place} {event}", f"{event} of {place} ({year})"
                yield Name(f"{place} {event}, {year}", (*others, f"{place}n {event}s, {year}"))

    def _bodies(self):
        chance = self.chance
        after, town = chance.choice((self._place, self._person))(), self._place()
        for body in chance.sample(_BODIES, 1 + len(self.siblings(3))):
            rank, topic = chance.choice(_RANKS), self._term().title() * self.often(0.4)
            plain = joined(after, rank, topic, body)
            others = (
                f"{plain} ({town})",
                f"{plain}, {town}",
                f"The {plain}",
                joined(rank, topic, body, "of", after),
                joined(after, "" if rank else chance.choice(_RANKS[:6]), topic, body),
                joined(self._given(), plain),
                joined(after, rank, topic, body, "and", self._term().title(), "Centre"),
            )
            yield Name(plain, others)

    def _rulers(self):
        given, realm = self._given(), self._place()
        title = self.chance.choice(listed("King|Duke|Count|Bishop|Prince"))
        for number in range(1, self.chance.randint(1, min(self._run, 8)) + 1):
            ruler = f"{given} {roman(number)}"
            others = f"{ruler}, {title} of {realm}", f"{title} {ruler} of {realm}"
            nicknamed = f"{ruler} the {self._term().title()} of {realm}"
            yield Name(f"{ruler} of {realm}", (*others, f"{ruler} ({realm})", nicknamed))

    def _works(self):
        chance, title = self.chance, phrase(self.chance, self._term, 1, 4).title()
        form, count = chance.choice(("novel", "album", "play")), 1 + len(self.siblings(3))
        for _ in range(count):
            maker = f"{self._given()} {self._person()}"
            full, brief = f"{title} ({maker} {form})", f"{title} ({form})"
            if count > 1:
                yield Name(full, (f"{title} ({maker})", f"{title} ({form} by {maker})"))
            else:
                plain, *others = chance.sample((title, full, brief, f"{title}!"), 4)
                yield Name(plain, tuple(others))

    def _goods(self):
        """Single words, which share their stems and endings."""
        stem = word(self.chance).title()
        for _ in range(1 + len(self.siblings(3))):
            plain = stem + self._ending()
            others = f"{plain}e", f"{plain} {self._ending()}", f"{plain} (brand)"
            yield Name(plain, (*others, f"{stem}-{plain[len(stem) :]}"))

    def columns(self, noise):
        def write(name):
            is_reworded = noise.strikes(self._rewording)
            return noise.typo(
                self.chance.choice(name.rewordings) if is_reworded else name.plain, 0.3
            )

        yield Column("name", "name|title|label", write)
