"""People, with households and namesakes."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.noise import without_accents
from scripts.benchmarks.generated.values import Region, date_style, day, phone_style, street_style
from scripts.benchmarks.generated.words import code, joined, listed, proper_names, terms, word, zipf

_CYRILLIC = str.maketrans("abcdefghijklmnoprstuvwyz", "абкдефгхийклмнопрстуввыз")
_FACTS = listed("born|street|town|postcode|phone|email|sex|number|job")


class People(Kind):
    domain = "people"

    def __init__(self, chance):
        super().__init__(chance)
        self.shared = ["name", *chance.sample(_FACTS, chance.choice((0, 1, 1, 2, 2, 3, 4, 5, 7)))]
        self.spare = [fact for fact in _FACTS if fact not in self.shared]
        self.has_namesakes = len(self.shared) == 1
        self._region = Region(chance)
        self._given = proper_names(chance, chance.choice((200, 1000)), listed("||a|o|el"))
        self._family = proper_names(chance, chance.choice((2000, 20000)), flat=20)
        self._job = terms(chance, 60)
        self._host = zipf(chance, 20, lambda: f"{word(chance)}.example", flat=1)
        self._middle_names = chance.choice((0, 0, 0.3))
        self._namesakes = chance.choice((0, 0, 0.03, 0.15)) * ("born" in self.shared)

    def _person(self, given, family, home):
        chance = self.chance
        mailbox = chance.choice(
            (f"{given}.{family}", given[0] + family, given + code(chance, "##"))
        )
        return home | {
            "name": (given, self._given() if self.often(self._middle_names) else "", family),
            "born": day(chance, 1935, 2008),
            "email": without_accents(f"{mailbox}@{self._host()}").lower(),
            "sex": ("female", "male")[sum(map(ord, given)) % 2],
            "number": code(chance, "########"),
            "job": self._job(),
        }

    def family(self):
        family, home = self._family(), self._region.address()
        people = [self._person(self._given(), family, home)]
        people += [self._person(self._given(), family, home) for _ in self.siblings(3)]
        if self.often(self._namesakes):
            name = people[0]["name"]
            home = home if self.often(0.3) else self._region.address()
            people.append(self._person(name[0], family, home) | {"name": name})
        return people

    def columns(self, noise):
        chance = self.chance
        initials = chance.choice((0, 0, 0, 0.2, 1)) * (len(self.shared) > 3 and noise.level > 0)
        is_cyrillic, has_middle = self.often(0.03), self.often(0.6)

        def spelt(text):
            text = noise.typo(text)
            return (
                without_accents(text).lower().translate(_CYRILLIC).title() if is_cyrillic else text
            )

        def given(name):
            first = f"{name[0][0]}." if self.often(initials) else name[0]
            first = first[:4] if len(first) > 5 and noise.strikes(0.3) else first
            return spelt(joined(first, name[1][: chance.choice((1, 20))] * has_middle))

        if self.often(0.45):
            yield Column("name", "first_name|given|forename", given)
            yield Column("name", "last_name|family|surname", lambda name: spelt(name[2]))
        else:
            form = chance.choice(("{0} {1}", "{0} {1}", "{1}, {0}", "{1} {0}"))
            yield Column(
                "name", "name|full_name|person", lambda n: form.format(given(n), spelt(n[2]))
            )
        dated, street = date_style(chance), street_style(noise)
        phone, letters = phone_style(chance, self._region.is_british), chance.choice((1, 6))

        def born(on):
            return dated(on.replace(day=chance.randint(1, 28)) if noise.strikes(0.3) else on)

        yield Column("born", "born|dob|birth_date", born)
        if self.often(0.3):
            yield Column("street", "house|street_number", lambda at: noise.slip(str(at[0])))
            yield Column("street", "street|road", lambda at: street(at[1]))
        else:
            yield Column("street", "address|address_1", lambda at: f"{at[0]} {street(at[1])}")
        yield Column("town", "city|town|locality", noise.typo)
        yield Column("postcode", "postcode|zip", noise.slip)
        yield Column("phone", "phone|tel|telephone", lambda number: phone(noise.slip(number)))
        yield Column("email", "email|mail", lambda text: noise.typo(text, 0.3))
        yield Column("sex", "sex|gender", lambda sex: sex[:letters])
        yield Column("number", "member_no|reference", noise.slip)
        yield Column("job", "occupation|job", noise.typo)
