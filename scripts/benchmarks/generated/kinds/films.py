"""Films, with sequels and remakes."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.words import (
    joined,
    listed,
    phrase,
    proper_names,
    roman,
    terms,
    zipf,
)

_GENRES = listed("Drama|Comedy|Action|Thriller|Horror|Romance|Crime|Documentary|Animation")


class Films(Kind):
    domain = "films"
    minor = ("runtime", "genre", "plot")

    def __init__(self, chance):
        super().__init__(chance)
        self.share(
            ["title"], year=0.85, director=0.55, cast=0.3, runtime=0.35, genre=0.35, plot=0.2
        )
        self._term = terms(chance, chance.choice((800, 5000)))
        given, family = proper_names(chance, 500, [""]), proper_names(chance, 5000)
        self._person = zipf(chance, 2000, lambda: f"{given()} {family()}", flat=30)

    def _film(self):
        chance = self.chance
        title = joined("The" * self.often(0.25), phrase(chance, self._term, 1, 4).title())
        return {
            "title": (title, 0, ""),
            "year": 2015 - int(chance.triangular(0, 70, 0)),
            "director": self._person(),
            "cast": tuple(self._person() for _ in range(4)),
            "runtime": round(chance.gauss(105, 16)),
            "genre": tuple(sorted(chance.sample(_GENRES, chance.randint(1, 3)))),
            "plot": phrase(chance, self._term, 10, 35).capitalize(),
        }

    def family(self):
        chance, films = self.chance, [self._film()]
        first, is_numbered = films[0], self.often(0.7)
        for number in self.siblings(4):
            film = self._film()
            if "year" in self.shared and self.often(0.2):
                film |= {"title": first["title"], "year": first["year"] - chance.randint(8, 40)}
            else:
                subtitle = "" if is_numbered else phrase(chance, self._term, 1, 3).title()
                film["title"] = first["title"][0], (number + 2) * is_numbered, subtitle
                film["year"] = first["year"] + 3 * number + chance.randint(1, 3)
                film |= {f: first[f] for f in ("director", "cast", "genre") if self.often(0.7)}
            films.append(film)
        return films

    def columns(self, noise):
        chance = self.chance
        numeral, part = chance.choice((roman, str)), chance.choice(("", "", "Part "))
        moves_article, separator = self.often(0.2), chance.choice((", ", "; ", "|"))
        minutes, has_own_plots = chance.choice(("{}", "{}", "{} min")), self.often(0.5)

        def title(parts):
            name, number, subtitle = parts
            if name.startswith("The ") and (moves_article or noise.strikes()):
                name = name[4:] + ", The" * moves_article
            name = joined(noise.typo(name, 0.6), number and part + numeral(number))
            note = chance.choice(listed("(film)|(Director's Cut)|[HD]")) * noise.strikes(0.4)
            return joined(joined(name, subtitle, by=chance.choice((": ", " - "))), note)

        def some(values):
            return separator.join([v for v in values if not noise.strikes()] or values[:1])

        def plot(text):
            if not (has_own_plots and noise.level):
                return noise.cut_off(text, 2)
            return " ".join(w if self.often(0.35) else self._term() for w in text.split())

        def runtime(length):
            return minutes.format(length + noise.strikes(2) * chance.randint(-4, 4))

        yield Column("title", "title|film|name", title)
        yield Column("year", "year|released", lambda year: year + noise.strikes(0.4))
        yield Column("director", "director|directed_by", noise.typo)
        yield Column("cast", "cast|actors|stars", some)
        yield Column("runtime", "runtime|duration|length", runtime)
        yield Column("genre", "genre|genres", some)
        yield Column("plot", "plot|overview|summary", plot)
