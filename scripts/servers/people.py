"""An endless graph of seven relations, with gaps, hubs and planted rules."""

import hashlib
import itertools
import random
from collections.abc import Iterator

EX = "http://example.org/"
PLANTED = (
    "?b spouse ?a => ?a spouse ?b",
    "?a spouse ?c ?c livesIn ?b => ?a livesIn ?b",
    "?a worksFor ?c ?c locatedIn ?b => ?a livesIn ?b",
    "?a bornIn ?c ?c inCountry ?b => ?a citizenOf ?b",
)
_COUNTRIES = 40
_CITIES_A_REGION = 50
_FIRMS_A_CITY = 20
_HOMES_A_REGION = 10_000

Fact = tuple[str, str, str]


def people() -> Iterator[str]:
    """Lines of Turtle with the prefix `:`, one triple each. They are the same in every run."""
    chance = random.Random(0)
    for region in itertools.count():
        for subject, relation, value in _region(region, chance):
            yield f":{subject} :{relation} :{value} .\n"


def _region(region: int, chance: random.Random) -> Iterator[Fact]:
    countries = {
        _name("city", region, city): _name("country", chance.randrange(_COUNTRIES))
        for city in range(_CITIES_A_REGION)
    }
    firms = {city: [_name("firm", city, at) for at in range(_FIRMS_A_CITY)] for city in countries}
    for city, country in countries.items():
        yield city, "inCountry", country
        yield from ((firm, "locatedIn", city) for firm in firms[city])
    cities = list(countries)

    def mostly(city: str, share: float) -> str:
        return city if chance.random() < share else chance.choice(cities)

    for home in range(_HOMES_A_REGION):
        city = chance.choice(cities)
        members = [_name("person", region, home, at) for at in range(chance.choice((1, 1, 2)))]
        facts = [(one, "spouse", other) for one, other in itertools.permutations(members, 2)]
        for person in members:
            birthplace = chance.choice(cities)
            facts += [
                (person, "livesIn", mostly(city, 0.9)),
                (person, "worksFor", chance.choice(firms[mostly(city, 0.7)])),
                (person, "bornIn", birthplace),
                (person, "citizenOf", countries[mostly(birthplace, 0.8)]),
            ]
        yield from (fact for fact in facts if chance.random() < 0.8)


def _name(kind: str, *key: object) -> str:
    # Names that differ in one digit collide in Jena's hash of a row, which is an exclusive or.
    return f"{kind}-{hashlib.blake2b(repr(key).encode(), digest_size=6).hexdigest()}"
