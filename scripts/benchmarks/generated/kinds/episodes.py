"""Episodes, mostly in one table with their series and the people in them."""

from datetime import timedelta

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.values import date_style, day
from scripts.benchmarks.generated.words import phrase, proper_names, terms


class Episodes(Kind):
    domain = "films"

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["name", "aired"], number=0.8, series=0.3, summary=0.6, born=0.2, runtime=0.2)
        self.repeated_sort = "person" if self.often(0.75) else None
        self._term = terms(chance, 4000)
        self._given, self._family = proper_names(chance, 800, [""]), proper_names(chance, 20000)
        self._episodes, self._untitled = chance.choice((2, 6, 14)), chance.choice((0, 0.1, 0.3))

    def _show(self, sort, name, aired):
        summary = phrase(self.chance, self._term, 8, 35).capitalize()
        return {"sort": sort, "name": (sort, name), "aired": aired, "summary": summary}

    def family(self):
        chance, series = self.chance, phrase(self.chance, self._term, 1, 3).title()
        start, runtime = day(chance, 1985, 2020), chance.choice((22, 30, 45, 60))
        is_untitled, things = self.often(self._untitled), []
        for season in range(1, chance.randint(2, 4)):
            title = ""
            for number in range(1, chance.randint(1, self._episodes) + 1):
                if title.endswith("(1)"):
                    title = title.replace("(1)", "(2)")
                elif is_untitled:
                    title = f"Episode {number}"
                elif season == number == 1 and self.often(0.3):
                    title = "Pilot"
                else:
                    title = phrase(chance, self._term, 1, 4).title() + " (1)" * self.often(0.06)
                aired = start + timedelta(weeks=52 * (season - 1) + number - 1)
                place = {"number": (season, number), "series": series, "runtime": runtime}
                things.append(self._show("episode", title, aired) | place)
        if self.repeated_sort:
            for _ in range(chance.randint(1, len(things) + 1)):
                name = "person", f"{self._given()} {self._family()}"
                things.append({"sort": "person", "name": name, "born": day(chance, 1930, 2000)})
            things.append(self._show("series", series, start) | {"runtime": runtime})
        return things

    def columns(self, noise):
        chance, dated = self.chance, date_style(self.chance)
        part = chance.choice(("({})", "({})", "Part {}"))

        def name(value):
            text = value[1].replace("(1)", part.format(1)).replace("(2)", part.format(2))
            return noise.typo(noise.without_word(text, 0.3), 0.4)

        def summary(text):
            if noise.strikes(1.5):
                return " ".join(w if self.often(0.25) else self._term() for w in text.split())
            return noise.cut_off(text)

        if self.repeated_sort and self.often(0.7):
            yield Column("name", "title|label", lambda v: name(v) * (v[0] != "person"))
            yield Column("name", "name|person", lambda v: name(v) * (v[0] == "person"))
        else:
            yield Column("name", "title|label", name)
        yield Column(
            "aired", "aired|first_shown", lambda on: dated(on + timedelta(noise.strikes(0.5)))
        )
        if self.often(0.85):
            yield Column("number", "season|season_no", lambda place: place[0])
            yield Column(
                "number", "episode|episode_no", lambda place: place[1] + noise.strikes(0.3)
            )
        else:
            yield Column("number", "episode|code", "S{0[0]:02}E{0[1]:02}".format)
        yield Column("series", "series|show", noise.typo)
        yield Column("summary", "summary|overview", summary)
        yield Column("born", "born|birthday", dated)
        yield Column("runtime", "runtime|minutes")
