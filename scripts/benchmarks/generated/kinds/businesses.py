"""Companies and restaurants, with legal suffixes, chains and neighbours."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.noise import without_accents
from scripts.benchmarks.generated.values import Region, phone_style, street_style
from scripts.benchmarks.generated.words import joined, listed, proper_names, terms

_COMPANIES = listed("Systems|Services|Foods|Logistics|Engineering|Partners|Media|Trading|Motors||")
_RESTAURANTS = listed("Cafe|Grill|Bistro|Kitchen|Bar & Grill|Restaurant|Diner|Pizzeria|||")
_LEGAL = [listed(f) for f in ("Ltd|Limited|Ltd.", "Inc|Incorporated|Inc.", "LLC|L.L.C.", "Corp|Co")]


class Businesses(Kind):
    domain = "places"
    minor = ("trade", "site")

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["name"], street=0.7, town=0.7, phone=0.45, postcode=0.3, trade=0.4, site=0.2)
        self._are_companies = self.often(0.5)
        self._region = Region(chance)
        self._founder, self._word = proper_names(chance, 8000, flat=40), terms(chance, 1500)
        self._trade = terms(chance, 30)

    def _line(self):
        return self.chance.choice(_COMPANIES if self._are_companies else _RESTAURANTS)

    def _business(self):
        chance, founder, word = self.chance, self._founder(), self._word().title()
        core = chance.choice(
            (founder, f"{founder}'s", f"{word} {founder}", f"{founder} & {self._founder()}")
        )
        site = "".join(filter(str.isalpha, without_accents(core).lower())) + ".example"
        facts = {"name": (core, self._line()), "trade": self._trade(), "site": site}
        return self._region.address() | facts

    def family(self):
        first = self._business()
        family = [first]
        for _ in self.siblings(4):
            how = self.chance.random()
            if how < 0.6 and {"street", "town"} & {*self.shared}:
                family.append(first | self._region.address())
            elif how < 0.8 and first["name"][1]:
                line = self._line() or "Express"
                family.append(first | self._region.address() | {"name": (first["name"][0], line)})
            else:
                building = {fact: first[fact] for fact in ("street", "town", "postcode")}
                family.append(self._business() | building)
        return family

    def columns(self, noise):
        chance, street = self.chance, street_style(noise)
        suffixes = chance.choice((0, 0.6, 1, 1)) * self._are_companies
        phone, ampersand = phone_style(chance, self._region.is_british), chance.choice(("&", "and"))
        site, has_own_trades = chance.choice(listed("{}|www.{}|https://{}/")), self.often(0.3)

        def name(parts):
            core, line = parts
            legal = chance.choice(_LEGAL[len(core) % len(_LEGAL)]) * self.often(suffixes)
            can_shorten = len(self.shared) > 2
            line = "" if can_shorten and noise.strikes() else line
            text = joined("The" * noise.strikes(0.3), noise.typo(core, 0.6), line, legal)
            return text.replace("&", ampersand).replace("'", "" if noise.strikes(2) else "'")

        def trade(text):
            return self._trade() if has_own_trades and noise.strikes(2) else text

        yield Column("name", "name|company|business_name", name)
        yield Column("street", "address|street|addr", lambda at: f"{at[0]} {street(at[1])}")
        yield Column("town", "city|town", noise.typo)
        yield Column("phone", "phone|telephone", lambda number: phone(noise.slip(number)))
        yield Column("postcode", "postcode|zip", noise.slip)
        yield Column("trade", "category|type|sector", trade)
        yield Column("site", "website|url", site.format)
