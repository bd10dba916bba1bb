"""Places stores for the greatest market share by Huff's model, which is not linear in the choice of sites.

A customer shares its spending among all stores, ours and the rivals', in proportion to their pull. A store's pull is
its floor area over a power of its distance. The town is made up.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

import treeseed

DISTANCE_DECAY = 2
# In km. A store next door is no nearer than this, or its pull would be infinite.
LEAST_DISTANCE = 0.2


@dataclass(frozen=True)
class Market:
    """The customers, and how strongly stores draw them."""

    spending: NDArray[np.float64]
    """Of each customer."""
    pull: NDArray[np.float64]
    """A row for each of our candidate sites, and a column for each customer."""
    rival_pull: NDArray[np.float64]
    """Of all rival stores together, on each customer."""

    def share(self, chosen: NDArray[np.bool_] | list[int]) -> float:
        """The part of all spending that stores at the chosen sites take."""
        ours = self.pull[chosen].sum(axis=0)
        return float(np.average(ours / (ours + self.rival_pull), weights=self.spending))


def draw_market(sites: int, customers: int, rivals: int, seed: int) -> Market:
    """A town of 10 km by 10 km."""
    random = np.random.default_rng(seed)
    homes = random.uniform(0, 10, (customers, 2))
    stores = random.uniform(0, 10, (sites + rivals, 1, 2))
    areas = random.uniform(800, 2000, (sites + rivals, 1))
    pull = areas / np.linalg.norm(stores - homes, axis=2).clip(min=LEAST_DISTANCE) ** DISTANCE_DECAY
    return Market(spending=random.lognormal(size=customers), pull=pull[:sites], rival_pull=pull[sites:].sum(axis=0))


def search(market: Market, stores: int, evaluations: int) -> list[int]:
    """The best sites that the search finds. It prices only choices of exactly `stores` sites."""
    best = treeseed.minimize_binary(
        lambda chosen: -market.share(chosen), len(market.pull), ones=stores, max_evaluations=evaluations
    )
    return [int(site) for site in np.flatnonzero(best.x)]


def enumerate_all(market: Market, stores: int) -> list[int]:
    """The best sites for certain, by trying every choice."""
    return max(map(list, combinations(range(len(market.pull)), stores)), key=market.share)


def main() -> None:
    """Checks the search on a case of 27,405 choices, and then runs it on one that has too many to try."""
    small = draw_market(sites=30, customers=200, rivals=6, seed=1)
    large = draw_market(sites=200, customers=1000, rivals=20, seed=1)
    for name, market, sites in (
        ("4 of 30 sites, by 1,500 evaluations", small, search(small, stores=4, evaluations=1500)),
        ("4 of 30 sites, by enumeration", small, enumerate_all(small, stores=4)),
        ("12 of 200 sites, by 20,000 evaluations", large, search(large, stores=12, evaluations=20_000)),
    ):
        print(f"{name}: {market.share(sites):.2%} of the market at {sites}")


if __name__ == "__main__":
    main()
