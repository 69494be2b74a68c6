"""Every constant of the automatic linker, stage by stage.

None is fitted: what is fitted is in decision/judge.json. A *bound* keeps time or memory in step
with the graphs. A *definition* says what a word of the method means. A *prior* gives way to the
data. The others were chosen on the whole benchmark, `scripts/benchmark linking`.

The judge is fitted to what these values produce, so run `scripts/fit-judge` after a change.
Those marked (1) also decide what a saved linker of version 1 gives, and must stay.
"""

DEFAULT_THRESHOLD = 0.5
"""A link is more likely right than wrong."""

# Paths (1)

MOST_STEPS = 4
"""Bound on the length of a path."""
MOST_PATHS_A_LEVEL = 100
"""Bound on the paths of one length that are extended."""
MOST_FAN_OUT = 30.0
"""Definition: a path with more values for each entity, on average, runs through a hub."""
PATH_ROWS = (30_000, 2)
"""Bound on the rows that a level of paths fetches: for any graph, and for each own fact."""
SHARED_NODE = 1.5
"""Definition: a node that fewer entities share, on average, is a part of its entity."""
FADE_TO_PART, FADE_TO_OTHER, FADE_BACKWARDS = 0.8, 0.4, 0.27
"""What a step to a part, to a shared node or backwards leaves of a path's closeness."""
LEAST_CLOSENESS = 0.15
"""A path that says less about its entity is not extended, and adds no words to its document."""
ALREADY_REACHED = 0.9
"""A path is not extended if shorter ones reach this share of its nodes."""

# Values and strata (1)

MOST_WORDS, MOST_CHARACTERS = 80, 160
"""Bounds on the start of a text that is compared by words, and by edits."""
TERMS_FOR_DATES = 20_000
"""Bound on the values of a column that tell whether its dates have the day first."""
MOST_VALUES = 24
"""Bound on an entity's values on one path, as a comparison costs the product of two such."""
STRATUM_SIZE = 20
"""The instances that a class needs to be a stratum, if a larger class would serve."""
MOST_CLASSES, MOST_SHAPES = 200, 20
"""Bounds on the strata that come from classes, and from sets of properties."""
SAME_SHAPE = 0.4
"""Entities without a class are one stratum if their properties have this Jaccard index."""

# What a column is

TYPICAL = 0.7
"""Definition: a column is of a sort, such as numbers or points, if this share of it is. (1)"""
SERIAL_ROWS, SERIAL_DENSITY = 10, 0.1
"""Definition: so many distinct integers are a running number if they fill this much of their
range. Fewer are one if they count from 0 or 1."""
YEARS = range(1500, 2101)
"""Definition: integers that all lie here are years, unless they leave no gap."""
CONFIRMED = 0.85
"""A running number or an id is shared if the records with equal ones are more alike than those
next to each other, this often."""
FEW_PAIRS = 5
"""Definition: fewer pairs than this show no pattern. (1)"""
SMALLEST_POPULATION = 50
"""Prior: a table with fewer rows is a sample, so its values are rarer than they look."""

# Stated links, ontologies and languages

MOST_STATED = 4
"""Bound on the links that one third IRI states."""
STRAY_INDIVIDUALS = 0.1
"""Definition: with fewer individuals for each class, a graph is an ontology whatever the other."""
MOST_LANGUAGES = 5
"""Bound on the languages in which labels are compared."""
COMMON_WORDS, COMMON_RELATIVES = 30, 0.2
"""Definition: two graphs are in neighbouring languages if each lacks most of so many of the
other's commonest words, but has a relative for this share of those."""
RELATED, SHORTEST_RELATIVE = 0.75, 4
"""Definition: two words are related if they have this share of their letters in the same order,
and at least so many letters."""

# A sentence encoder

CROWD, LEAST_ROOM = 10, 0.01
"""Definition: an entity's crowd is so many nearest meanings, but for the first. Cosines that are
closer than the second to each other tell nothing."""
TRANSLATED = 0.8
"""The share of their differing words that two entities with one meaning are taken to share."""

# Likeness: TF-IDF of whole descriptions (1)

PIECE = 3
"""The characters in a piece of a word. Pieces make up for typos."""
SHORT_TEXT = 6
"""The words of a name. Each word of a longer text counts less, so as not to drown one."""
LEAST_FAMILIARITY = 0.05
"""The weight of a path whose words the other graph lacks, such as one to internal codes."""
OWN_LIKENESS, WITHOUT_OWN_WORDS = 0.15, 0.7
"""A pair whose own values are less alike than the first keeps as little as the second of its
likeness: it is an entity and its partner's neighbour."""
WITHOUT_COMMON_TRAITS = 0.6
"""What a pair keeps of its likeness if its strata share no name and no property."""

# Blocking (1)

CANDIDATES = 5
"""Bound on the pairs that each join keeps for an entity."""
JOIN_ROWS = (60_000, 20)
"""Bound on the rows of a join: for any graph, and for each entity."""
FAINT_WORD = 0.3
"""A word that an entity holds this faintly, beside its strongest, is no key."""
SETTLED_LIKENESS = 0.45
"""An entity with no candidate this alike is joined again, on pairs and pieces of words."""
WORDS_TO_COMBINE, KEY_PIECE = 5, 4
"""For that join: how many words are paired, and the characters in a piece."""
CLEAR_LEAD = 0.8
"""Definition: a pair stands out if its runner-up has less than this share of its likeness."""
NEAR_THE_BEST, LONE_LIKENESS = 0.65, 0.25
"""A seed has this share of the likeness of its strata's best pairs. If there are few, it also
has the second as its likeness."""

# Learning

LINKS_TO_MATCH, LINKS_A_TRIAL, RANDOM_PAIRS = 3000, 200, 400
"""Bounds on the samples that propose two paths, that try them, and that estimate u."""
PROPOSALS_A_PATH, MOST_PROPOSALS, MOST_COMPARISONS = 2, 400, 120
"""Bounds on the pairs of paths that are tried, and kept."""
LEAST_OVERLAP = 0.05
"""Two paths are tried if their words have this cosine in links."""
LEAST_SUPPORT = 3
"""A comparison needs so many links with both values, unless there are hardly more in all."""
LEAST_INFORMATION, BEYOND_LUCK, LEAST_LIFT = 0.15, 8.0, 0.2
"""Two paths correspond if they tell so many nats about a link and about all links, and reach
some level in this share of links more than in random pairs."""
AGREEMENT_BONUS, PLAIN_BONUS = 0.3, 0.1
"""In choosing a measure, what its information gains if all links agree by it, and if it is the
plain one. The first links have few typos, so they understate both."""
TIER_FADE = 0.45
"""Paths are matched in tiers, each with this much of the closeness of the one before."""
ENOUGH_INFORMATION, LINKS_IN_NEED = 3, 0.3
"""A distant path is compared only if the second share of its links has less than the first
multiple of the information that singles out one entity."""
PRIOR_LINKS = (0.3, 0.1, 0.1, 0.1, 0.1, 0.1, 0.3)
"""Prior of the m probabilities, as a number of links on each level."""
VOUCHED = 0.7
"""A comparison's m probabilities come from this share of the examples: those that agree best in
the other comparisons."""
CONTRADICTION = -4.0
"""The most that a contradiction weighs before it is scaled, such as part II against part III."""
LEARNING_ROUNDS = 3
"""How often links and weights improve each other."""
COMMON_SCALE, OWN_SCALE_SPREAD = (-0.3, 0.5), 0.35
"""Prior of the factors on match weights, as logarithms: the mean and deviation of the one that
all share, and the deviation of each one's own."""
LIKENESS_WEIGHT, BASE_SPREAD = (3.0, 2.0), 2.0
"""Prior of the weight of likeness, as mean and deviation, and the deviation of the base."""
TRUSTED_LINKS = 300
"""The ranking chose its own examples, so all of them together count as no more than this."""
BASE_REACH = 3.0
"""Bound on how far the base falls below its prior. The examples are the easiest links, so they
overstate what a link must have."""
CLASS_MAJORITY = 0.6
"""Definition: two classes are counterparts if each has this share of its links with the other."""
UNSEEN_LINKS = 0.05
"""Prior: the links between any two strata."""

# Assignment (1)

SHARE_UPDATES, SWEEPS = 6, 5
"""Bounds on belief propagation: estimates of the share with a partner, and sweeps for each."""
UNPARTNERED = (2.0, 0.03)
"""Prior: the entities of a stratum without a partner, as a number plus a share."""
BENEFIT_OF_DOUBT = 1.05
"""An even split between two pairs is a guess, and must end just below one half."""
FIRM = 0.9
"""The belief from which a link's entities get no further candidates."""
MOSTLY_LINKED, CLOSE_PATH = 0.6, 0.25
"""Once this share of a stratum is linked, the rest is joined again on the paths this close."""

# Structure

MOST_RELATIONS = 50
"""Bound: with more relations between its entities, a graph has too many paths through them to
compare. Its entities are described by their own values, and its edges do the rest."""
UNSEEN_RATES, RATE_PRIOR = (0.7, 0.1), 2.0
"""Prior: how often two relations agree, if their local names are equal and if not, and the
number of links that this guess is worth."""
CORRESPONDING_RATE = 0.3
"""Definition: a summary lists two relations if they agree this often."""
NEIGHBOUR_WEIGHT, FAN_OUT_POWER, DEGREE_POWER = 2.0, 0.22, 0.25
"""A linked neighbour weighs up to this multiple of the surprise of reaching it. That is divided
by these powers of how many entities reach it, and of the product of the pair's degrees."""
MATCHING_PASSES, LEAST_LEAD, FIRM_LEAD = 3, 0.05, 4.0
"""In a round: how often mutual best pairs are taken out, the lead that is no tie, and the lead
from which a link's entities get no further candidates."""
SPREADING_ROUNDS, SPREAD_OUT, RECOUNT = 30, 0.006, 0.25
"""Bounds on the rounds (1), on the share of new links that is worth another, and on the share
that is worth counting the relations again."""

# Judging

CONTENDERS = 2
"""Bound on the judge's work: it sees the pairs with so many best scores at one of their ends."""
OUTCLASSED = 0.3
"""It is spared the pairs with less than this share of the best likeness at an end."""
OUTCLASSED_LOG_ODDS = -12.0
"""The most that a pair gets which the judge does not see."""
SHARE_OF_BELIEF, BELIEF_REACH = 0.05, 6.0
"""On unseen domains the judge is too sure of itself. So this share of its verdict is left to
belief propagation, whose log-odds count up to so much."""
MOST_CREDIT = 40.0
"""The most log-odds that the judge adds to a score, so that a weight of -100 vetoes a link."""
FULL_AGREEMENT = 0.75
"""The least confidence of two records that agree on everything, with no such rival."""

# Clusters

CROWD = 30
"""Definition: a word with more holders may be too common to join on, and yet name one thing."""
CROWD_AGREES = 0.3
"""A value that stands out is no placeholder if two of its holders share so many more of their
words than others do."""
LINKAGE_SAMPLE = 4
"""Bound on the members of each of two clusters from which their average is taken."""
FIRST_CLUSTERS = 0.6
"""The average likeness within the first clusters, from which the linker learns."""
OWN_WEIGHTS = (-2.0, -2.0, -1.0, 0.0, 1.0, 1.5, 2.0)
"""Prior: the weight on each level, for a property in which the examples do not agree."""
CURVE_SPREADS = (0.5, 5.0)
"""Prior of the curve from match weights to log-odds: the deviations of its slope, as a logarithm,
and of its intercept."""
CLUSTERING_ROUNDS, SETTLED_CLUSTERS = 8, (0.02, 0.0002)
"""Bounds on the rounds, and on the change in the sizes of clusters that is worth another: for each
member, and for each entity."""

# Reasons

MOST_ATOMS, ATOMS_TO_TRY, MOST_HOLDERS = 3, 4, 300
"""Bounds on the search for what singles out a link: the values in an expression, the values
that are tried, and the entities that may share the rarest."""
MOST_NEIGHBOURS = 8
"""Bound on the linked neighbours that a link's evidence names."""
DOUBTFUL = 0.99
"""Definition: the review page shows the rivals of a link with a lower confidence."""
FEW_LINKS, ALIKE = 0.1, 0.8
"""Definitions for advice: a run has few links if they cover less of the smaller side, and two
entities look the same from this likeness."""
MOST_ALTERNATIVES, LEAST_OFFERED = 300, 0.02
"""Bound on the pairs under the threshold that it offers, and their least confidence."""

# Large graphs

LARGE_TABLE, BYTES_A_CELL = 1_000_000, 10
"""Definition: a table of so many bytes is read without a store. The second is a first guess."""
FURTHER_JOIN_ROWS = (70_000, 2)
"""Bound: beyond so many entities, each adds only so many rows to a join at first."""
KEYS_A_TRIAL, FRUITFUL = 50, 0.005
"""One in so many of the keys beyond that bound is tried. All are joined if that promises this
share more links."""
ODD_ENTITIES = 0.0002
"""Definition: a side is of one sort if its other strata hold no more than this share of it."""
PAIRS_TO_LEARN = 600_000
"""Bound on the candidates that are all learned from. Of more, a sample is."""
HOPELESS, STRAY_RIVALS = 0.7, 0.05
"""After a sample, a pair is hopeless with less than this share of the likeness of nearly any
likely link. At most the second share of such pairs may have counted as rivals."""

# Parts. No result depends on these.

TERMS_AT_ONCE, PAIRS_AT_ONCE, LINKS_AT_ONCE = 20_000, 60_000, 4_000
"""Bounds on a part: the terms that are read, the pairs that are scored, the links explained."""
ROWS_AT_ONCE, VALUE_PAIRS_AT_ONCE = 300_000, 300_000
"""Bounds on the rows of one answer, and on the values compared at once."""
WORDS_IN_A_SET = 400_000
"""Bound on the words of a side that each process holds for itself."""
VALUE_PAIRS_TO_POOL = 100_000
"""Bound on the pairs of values of several columns among which repeats are looked for."""
ROWS_A_CHECK = 5_000
"""Bound on the expressions whose uniqueness one query checks."""
