"""Papers, of which the conference and the journal version are distinct things."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.words import joined, listed, phrase, proper_names, terms, zipf

_VENUES = listed("Conference on|Symposium on|Workshop on|Journal of|Transactions on|Annals of")
_MEETINGS = ("Conference", "Symposium", "Workshop")
_COLUMNS = listed("Editorial|Preface|Book Reviews|Letter from the Chair|Keynote Address")
_AUTHORS = listed("{given} {family}|{initial} {family}|{initial}. {family}|{family}, {initial}.")


class Publications(Kind):
    domain = "publications"

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["title"], year=0.85, venue=0.75, authors=0.9, pages=0.15)
        self._term = terms(chance, chance.choice((400, 2000, 6000)))
        given, family = proper_names(chance, 600, [""]), proper_names(chance, 8000)
        self._author = zipf(chance, chance.choice((200, 3000)), lambda: (given(), family()), 20)
        self._venue = zipf(chance, chance.choice((4, 12, 100)), self._new_venue)
        self._span, self._columns = chance.choice((3, 10, 30)), chance.choice((0, 0, 0.03))

    def _new_venue(self):
        return f"{self.chance.choice(_VENUES)} {phrase(self.chance, self._term, 2, 3).title()}"

    def _paper(self):
        chance, page = self.chance, self.chance.randint(1, 900)
        return {
            "title": phrase(chance, self._term, 3, 9).capitalize(),
            "authors": tuple(self._author() for _ in range(chance.choice((1, 2, 2, 3, 3, 4, 6)))),
            "venue": self._venue(),
            "year": 2020 - chance.randrange(self._span),
            "pages": (page, page + chance.randint(2, 25)),
        }

    def family(self):
        chance, first = self.chance, self._paper()
        if "year" in self.shared and self.often(self._columns):
            first |= {"title": chance.choice(_COLUMNS), "authors": first["authors"][:1]}
            return [first | {"year": first["year"] - ago} for ago in range(chance.randint(2, 5))]
        papers = [first]
        for number in self.siblings(2):
            paper = self._paper() | {"year": first["year"] + number + chance.randint(1, 2)}
            paper["authors"] = first["authors"] + paper["authors"][: chance.choice((0, 0, 1))]
            words, how = first["title"].split(), chance.random()
            if how < 0.4 and {"year", "venue"} <= {*self.shared}:
                paper["title"] = first["title"]
            elif how < 0.55:
                paper["title"] = f"{first['title']}, part {number + 2}"
            else:
                paper["title"] = joined(
                    *words[: len(words) // 2 + 1], phrase(chance, self._term, 2, 4)
                )
            papers.append(paper)
        return papers

    def columns(self, noise):
        chance = self.chance
        form, separator = chance.choice(_AUTHORS), chance.choice((", ", "; ", " and "))
        venue_form, case = chance.randrange(4), chance.choice((str, str.title))

        def title(text):
            text = noise.typo(noise.without_word(text, 0.5))
            junk = phrase(chance, self._term, 1, 4) if noise.strikes(0.3) else ""
            return case(joined(text if ", part" in text else noise.cut_off(text), junk, by=". "))

        def authors(people):
            people = chance.sample(people, len(people)) if noise.strikes(0.5) else people
            names = [form.format(given=g, initial=g[0], family=f) for g, f in people]
            if len(names) > 2 and noise.strikes():
                names = [*names[: chance.randint(1, 2)], "et al."]
            return noise.typo(separator.join(names))

        def venue(text):
            words = [word for word in text.split() if len(word) > 3]
            short = "".join(word[0] for word in words), " ".join(f"{word[:4]}." for word in words)
            forms = (text, f"Proc. {text}" if text.split()[0] in _MEETINGS else text, *short)
            return chance.choice(forms) if noise.strikes(2) else forms[venue_form]

        yield Column("title", "title|paper|article", title)
        yield Column("authors", "authors|author|creator", authors)
        yield Column("venue", "venue|published_in|booktitle", venue)
        yield Column("year", "year|date|pub_year", lambda year: year - noise.strikes(0.15))
        yield Column(
            "pages", "pages|pp", chance.choice(("{0[0]}-{0[1]}", "pp. {0[0]}--{0[1]}")).format
        )
