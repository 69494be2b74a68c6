"""A key, and one column that says little."""

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.values import date_style, day, phone_style
from scripts.benchmarks.generated.words import code, proper_names, terms


class Keyed(Kind):
    minor = ("word", "label", "amount", "date")

    def __init__(self, chance):
        super().__init__(chance)
        self._form = chance.choice(("phone", "number", "code"))
        self.domain = "people" if self._form == "phone" else "products"
        weak = ["word", "label", "amount", "date"]
        chance.shuffle(weak)
        self.shared, self.spare = ["key", weak[0]], weak[1:]
        self._word = terms(chance, chance.choice((3, 10, 40)))
        self._label = proper_names(chance, 150)
        self._is_british, self._prefix = self.often(0.4), code(chance, "@@")
        self._areas = [chance.randint(201, 989) for _ in range(chance.choice((1, 4, 30)))]
        self._digits = chance.choice((5, 6, 8))

    def family(self):
        chance = self.chance
        if self._form == "phone":
            first = chance.choice(self._areas) * 10**7 + chance.randint(2_000_000, 9_999_000)
        else:
            first = chance.randint(10 ** (self._digits - 2), 10**self._digits - 100)
        # Keys are often handed out in runs.
        return [
            {
                "key": first + offset,
                "word": self._word(),
                "label": self._label(),
                "amount": int(200 ** chance.random()),
                "date": day(chance, 2022, 2023),
            }
            for offset in range(1 + len(self.siblings(8)))
        ]

    def columns(self, noise):
        chance = self.chance
        phone, separator = phone_style(chance, self._is_british), chance.choice(("", "-", " "))
        is_padded = self._form == "code" or self.often(0.6)

        def key(number):
            if self._form == "phone":
                return phone(str(number))
            if not is_padded:
                return number
            digits = f"{number:0{self._digits + 1}}"
            parts = [self._prefix] * (self._form == "code") + [digits[:3], digits[3:]]
            return separator.join(parts)

        yield Column("key", "phone|tel|contact" if self._form == "phone" else "code|sku|lot", key)
        yield Column("word", "status|group|class")
        yield Column("label", "name|owner", noise.typo)
        yield Column("amount", "quantity|count", lambda amount: amount + noise.strikes())
        yield Column("date", "date|registered", date_style(chance))
