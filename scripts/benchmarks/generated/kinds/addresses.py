"""The houses of a street, and the flats of a house."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.values import Region, street_style
from scripts.benchmarks.generated.words import joined, listed


class Addresses(Kind):
    domain = "places"
    minor = ("postcode", "area")

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["address"], town=0.5, postcode=0.4, state=0.15, area=0.15)
        self._region = Region(chance)
        self._houses = chance.choice((1, 3, 10, 30))
        self._flats = chance.choice((0, 0, 0.15, 0.7))

    def family(self):
        chance, place = self.chance, self._region.address()
        first, street = place["street"]
        step, homes = chance.choice((1, 2)), []
        for house in range(first, first + step * chance.randint(1, self._houses), step):
            flats = range(1, chance.randint(3, 7)) if self.often(self._flats) else [0]
            numbers = [house, f"{house}A"] if self.often(0.04) else [house]
            homes += [(flat, number, street) for flat in flats for number in numbers]
        return [place | {"address": home, "area": chance.randint(30, 220)} for home in homes]

    def columns(self, noise):
        chance, street = self.chance, street_style(noise)
        unit = chance.choice(listed("Flat {}|Flat {}|Apt {}|Unit {}|#{}"))
        layout = chance.choice(("flat first", "flat first", "flat last", "street first", "split"))

        def flat(home):
            return unit.format(home[0]) if home[0] else ""

        def line(home):
            parts = [home[1], street(home[2])]
            house = joined(*(parts[::-1] if layout == "street first" else parts))
            parts = [flat(home), house]
            return joined(*(parts if layout == "flat first" else parts[::-1]), by=", ")

        if layout == "split":
            yield Column("address", "flat|unit", flat)
            yield Column("address", "house|number", lambda home: home[1])
            yield Column("address", "street|road", lambda home: street(home[2]))
        else:
            yield Column("address", "address|location|premises", line)
        yield Column("town", "town|city", noise.typo)
        yield Column("postcode", "postcode|zip", noise.slip)
        yield Column("state", "state|region")
        yield Column("area", "floor_area|sqm", lambda area: area + noise.strikes())
