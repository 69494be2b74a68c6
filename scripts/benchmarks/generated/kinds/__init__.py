"""One file for each kind of table."""

from scripts.benchmarks.generated.kinds.addresses import Addresses
from scripts.benchmarks.generated.kinds.businesses import Businesses
from scripts.benchmarks.generated.kinds.episodes import Episodes
from scripts.benchmarks.generated.kinds.films import Films
from scripts.benchmarks.generated.kinds.keyed import Keyed
from scripts.benchmarks.generated.kinds.names import Names
from scripts.benchmarks.generated.kinds.people import People
from scripts.benchmarks.generated.kinds.places import Places
from scripts.benchmarks.generated.kinds.products import Products
from scripts.benchmarks.generated.kinds.publications import Publications

KINDS = {
    "people": People,
    "products": Products,
    "names": Names,
    "publications": Publications,
    "addresses": Addresses,
    "films": Films,
    "businesses": Businesses,
    "places": Places,
    "episodes": Episodes,
    "keyed": Keyed,
}
