"""Places with coordinates: one name far apart, and other names close by."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.words import PLACE_ENDINGS, joined, listed, proper_names, zipf

_BEFORE = listed("North|South|New|Upper|Lower|Port|Saint|Mount|Old")
_SPOTS = listed("Station|Park|School|Church|Bridge|Market|Square")


class Places(Kind):
    domain = "places"

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["name", "point"], region=0.3, population=0.2, elevation=0.1)
        # In degrees: a city, a county, a country or a continent.
        self._extent = chance.choice((0.15, 1.5, 8, 35))
        self._centre = chance.uniform(-25, 45), chance.uniform(-110, 110)
        self._name = proper_names(chance, chance.choice((3000, 50000)), PLACE_ENDINGS, flat=100)
        self._region = zipf(chance, 30, lambda: (self._name(), self._near(self._centre, 1)))

    def _near(self, point, reach):
        return tuple(x + self.chance.uniform(-1, 1) * reach * self._extent for x in point)

    def _place(self):
        chance, (region, middle) = self.chance, self._region()
        spot = chance.choice(_SPOTS) * (self._extent < 1)
        return {
            "name": joined(chance.choice(_BEFORE) * self.often(0.08), self._name(), spot),
            "point": self._near(middle, 0.25),
            "region": region,
            "population": int(chance.lognormvariate(9, 1.6)),
            "elevation": int(chance.expovariate(1 / 300)),
        }

    def family(self):
        places = [first := self._place()]
        for _ in self.siblings(3):
            if self.often(0.55):
                places.append(self._place() | {"name": first["name"]})
            else:
                name = f"{self.chance.choice(_BEFORE)} {first['name']}"
                nearby = {"point": self._near(first["point"], 0.02), "region": first["region"]}
                places.append(self._place() | nearby | {"name": name})
        return places

    def columns(self, noise):
        chance = self.chance
        decimals = chance.choice((4, 5, 6) if self._extent < 2 else (2, 3, 4, 6))
        jitter = min(self._extent, 8) * noise.level * chance.choice((0.001, 0.01))
        qualified, form = chance.choice((0, 0, 1, 3)), chance.choice(("{}, {}", "{} ({})"))

        def name(text):
            text = noise.typo(text.replace("Saint ", "St. ") if noise.strikes(3) else text)
            if noise.strikes(0.1):
                return self._name()
            if noise.strikes(qualified):
                return form.format(text, self._region()[0])
            return f"{text} City" if noise.strikes(0.2) and self._extent > 1 else text

        def degrees(value):
            return f"{value + chance.gauss(0, jitter):.{decimals}f}"

        yield Column("name", "name|label|place", name)
        if self.often(0.85):
            yield Column("point", "lat|latitude", lambda point: degrees(point[0]))
            yield Column("point", "lon|longitude|lng", lambda point: degrees(point[1]))
        else:
            yield Column(
                "point", "geometry|wkt", lambda p: f"POINT({degrees(p[1])} {degrees(p[0])})"
            )
        yield Column("region", "region|province|admin", noise.typo)
        yield Column(
            "population",
            "population|inhabitants",
            lambda count: round(count * chance.lognormvariate(0, noise.level / 4)),
        )
        yield Column("elevation", "elevation|altitude", lambda metres: metres + noise.strikes(2))
