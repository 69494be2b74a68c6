"""Generated graphs with what engines treat differently: blank nodes, literals and large answers."""

import random

PREFIXES = """@prefix : <http://example.org/> . @prefix o: <http://other.example/ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_SYLLABLES = ["an", "bé", "cor", "da", "el", "fi", "gø", "hu", "ix", "jo", "ka", "ло", "mu", "ny"]
_AWKWARD = ['"say \\"hi\\" # \\\\u0041 \\t𝔸"', '"Zoë"@fr', '"Zoë"', '"x"^^:code', "true", '""']


def _word(chance):
    return "".join(chance.choices(_SYLLABLES, k=4)).title()


def town():
    """People who follow rules with exceptions, some of which hang on a number or a date."""
    chance, lines = random.Random(1), [PREFIXES]
    for city in range(8):
        lines.append(f':city{city} a :City ; rdfs:label "{_word(chance)}"@en ; :in :land{city % 3}')
        lines.append(f'; :area "{chance.randrange(10**7, 10**8) / 1000}"^^xsd:double .')
    for at in range(120):
        home, age = at // 2 % 8, chance.randrange(18, 90)
        born = f'"{2020 - age}-0{1 + at % 9}-1{at % 7}"^^xsd:date'
        facts = [f":age {age}", f":born {born}", f':name "{_word(chance)[: 4 + at % 5]}"']
        facts += ["a :Person"] * (at % 15 != 0) + ["a :Pilot"] * (at % 7 == 1)
        facts += [f":livesIn :city{home}", f":citizenOf :land{(home + (at % 9 == 0)) % 3}"]
        facts += [f":worksIn :city{home if age < 55 else chance.randrange(8)}"]
        facts += [f":spouse :p{at ^ 1}"] * (at % 11 != 0)
        facts += [f":knows :p{chance.randrange(120)}" for _ in range(at % 3)]
        facts += [f":motto {_AWKWARD[at // 8 % 6]}"] * (at % 8 == 0)
        if at % 4 == 0:
            facts.append(f':address [ a :Address ; :zip "{at % 20}" ; :place :city{home} ]')
        lines.append(f":p{at} {' ; '.join(facts)} .")
    lines.append('[] a :Person ; :name "Nemo" ; :age 30 ; :livesIn :city1 ; :spouse :p0 .')
    return "\n".join(lines)


def residents():
    """The town, without the doubles that TDB2 spells otherwise: their text is compared too."""
    return "\n".join("." if ":area " in line else line for line in town().split("\n"))


def crowd():
    """Enough that answers pass Virtuoso's limit of 10,000 rows, with and without blank nodes."""
    chance, lines = random.Random(2), [PREFIXES]
    for at in range(10_500):
        lines.append(f':e{at} a :Item ; :row {at // 100} ; :seat "s{at % 100}" .')
        if at % 500 == 0:
            weight = chance.randrange(10**7, 10**8) / 1000
            lines.append(f':e{at} :weight "{weight}"^^xsd:double ; :part [ :of {at} ] .')
    return "\n".join(lines)


def catalogues(size):
    """Two graphs of the same books in different vocabularies. One keeps authors in blank nodes."""
    chance, left, right = random.Random(3), [PREFIXES], [PREFIXES]
    for at in range(size):
        title, author = " ".join(_word(chance) for _ in range(4)), _word(chance)
        year = chance.randrange(1950, 2020)
        if at % 10:
            left.append(f':b{at} a :Book ; :title "{title}" ; :year {year}')
            left.append(f'; :by [ :name "{author}" ] .')
        if at % 13:
            typed = title[:-1] if at % 4 == 0 else title
            right.append(f'o:w{size - at} a o:Work ; o:label "{typed}" ; o:issued "{year}"')
            right.append(f'; o:writer "{author}" .')
    return "\n".join(left), "\n".join(right)
