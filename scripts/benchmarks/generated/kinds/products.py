"""Two shops' catalogues, with sibling models, colours, sizes and versions."""

from typing import NamedTuple

from scripts.benchmarks.generated.kind import Column, Kind
from scripts.benchmarks.generated.words import (
    code,
    joined,
    listed,
    phrase,
    proper_names,
    terms,
    zipf,
)

_VARIANTS = [
    listed("Black|White|Silver|Red|Blue|Green|Pink"),
    listed("8GB|16GB|32GB|64GB|128GB"),
    listed("250 ml|330 ml|500 ml|750 ml|1000 ml"),
    listed("19 inch|24 inch|27 inch|32 inch|40 inch"),
    listed("2.0|3.0|4.0|5.0|5.5|6.0"),
    listed("2019|2020|2021|2022|2023"),
    listed("Standard|Pro|Deluxe|Home|Premium|Upgrade"),
]
_PATTERNS = listed("@@-###|@@@-@###|@@####|@###@|@@-##@###|###-#####|@@@##")
_PITCH = listed("New|Retail|Genuine|Free Shipping|Boxed|In Stock|Best Value|with Warranty")


class Article(NamedTuple):
    brand: str
    line: str
    sort: str
    model: str
    variant: str
    features: tuple[str, ...]
    needs_code: bool
    """Whether nothing else tells it from its siblings."""


class Products(Kind):
    domain = "products"
    minor = ("description", "price", "category", "weight")

    def __init__(self, chance):
        super().__init__(chance)
        self.share(["article"], description=0.55, price=0.7, category=0.2, weight=0.1)
        self.sibling_rate = chance.choice((0.05, 0.2, 0.4, 0.7))
        self._coded = chance.choice((0, 0.5, 0.95, 1))
        self._term, self._line = terms(chance, 2500), proper_names(chance, 3000, [""], flat=30)
        names = proper_names(chance, 5000, listed("||ex|on|tek"), flat=500)
        self._brand = zipf(
            chance, chance.choice((5, 40, 200)), lambda: (names(), chance.choice(_PATTERNS))
        )
        self._sort = zipf(chance, chance.choice((8, 40, 150)), self._new_sort)

    def _new_sort(self):
        chance = self.chance
        name = phrase(chance, self._term, 1, 3).title()
        stock = [phrase(chance, self._term, 2, 4) for _ in range(12)]
        return name, chance.choice(_VARIANTS), stock, 8 * 100 ** chance.random()

    def family(self):
        chance = self.chance
        (brand, pattern), (sort, variants, stock, price) = self._brand(), self._sort()
        model = code(chance, pattern) if self.often(self._coded) else ""
        line = joined(*(self._line() for _ in range(chance.randint(0 if model else 1, 2))))
        features = tuple(self._term().title() for _ in range(chance.randint(0, 4)))
        blurb = (*chance.sample(stock, 5), *(phrase(chance, self._term, 2, 7) for _ in range(6)))
        count, price = 1 + len(self.siblings(4)), price * chance.lognormvariate(0, 0.5)
        if model and self.often(0.5):
            variant = chance.choice(variants) * self.often(0.4)
            at = max(at for at, sign in enumerate(model) if sign.isdigit()) - chance.randrange(2)
            digits = chance.sample(range(10), count)
            versions = [(f"{model[:at]}{digit}{model[at + 1 :]}", variant) for digit in digits]
        else:
            versions = [
                (model and model + variant[0] + "KTWSXNR"[variants.index(variant)], variant)
                for variant in chance.sample(variants, count)
            ]
            versions = versions if count > 1 or self.often(0.5) else [(model, "")]
        needs_code = not line or len({variant for _, variant in versions}) < count
        articles = [
            Article(brand, line, sort, *version, features, needs_code) for version in versions
        ]
        return [
            {
                "article": article,
                "description": (article, blurb),
                "price": price * chance.choice((1, chance.uniform(0.7, 1.4))),
                "category": sort,
                "weight": round(price**0.5 / 5, 1),
            }
            for article in articles
        ]

    def columns(self, noise):
        chance = self.chance
        has_code_column, has_brand_column = self._coded and self.often(0.3), self.often(0.4)
        names_brand = not has_brand_column or self.often(0.7)
        hyphen, order = chance.choice(("-", "-", "", " ")), chance.randrange(3)
        has_own_text, repeats_title = self.often(0.6), self.often(0.4)
        length, money = chance.choice((2, 4, 11)), chance.choice(("{:.2f}", "{:.2f}", "${:,.2f}"))

        def model(article):
            return article.model.replace("-", "" if noise.strikes() else hyphen)

        def title(article):
            is_left_out = has_code_column or (not article.needs_code and noise.strikes(1.5))
            number = "" if is_left_out else model(article)
            features = [each for each in article.features if not noise.strikes(2)]
            features += [self._term().title() for _ in range(3) if noise.strikes()]
            sort = noise.without_word(article.sort, 2)
            if noise.strikes():
                sort = joined(*sort.split()[1:], self._term().title())
            variant = article.variant.replace(" ", "" if noise.strikes(2) else " ")
            variant = "" if article.model and number and noise.strikes() else variant
            parts = (
                (article.line, *features, sort, variant, number and f"- {number}"),
                (number, article.line, sort, *features, variant),
                (article.line, number, variant, sort, *features),
            )[order]
            pitch = chance.choice(_PITCH) * noise.strikes()
            return noise.typo(joined(article.brand * names_brand, *parts, pitch), 0.3)

        def description(value):
            article, blurb = value
            parts = list(blurb[:length])
            if has_own_text and noise.level:
                parts = [
                    part if self.often(0.3) else phrase(chance, self._term, 2, 7)
                    for part in chance.sample(blurb, chance.randint(1, length))
                ]
            return joined(repeats_title and title(article), *map(str.capitalize, parts), by=". ")

        def price(amount):
            return money.format(round(amount * chance.lognormvariate(0, noise.level * 0.7)) + 0.99)

        yield Column("article", "name|title|product", title)
        if has_code_column:
            yield Column("article", "model|mpn|part_number", model)
        if has_brand_column:
            yield Column("article", "brand|manufacturer", lambda a: a.brand * (not noise.strikes()))
        yield Column("description", "description|details", description)
        yield Column("price", "price|cost|list_price", price)
        yield Column("category", "category|department", noise.without_word)
        yield Column("weight", "weight|kg")
