"""Small alliances whose costs can be worked out by hand, and random ones."""

import random

from tests.support.networks import lane, priced, tables_of


def allies(direct, rent=30, room=None, hubs=None, owner="Landlord", existing=None, **terms):
    """Each chain sends 10 t to its shop: for free through a shared hub, or at its `direct` rate.

    A rate of None is no direct lane. `hubs` gives each hub's chains; by default one serves all.
    `terms` are further cells of the hubs in Facilities.
    """
    chains = [f"C{number}" for number in range(1, len(direct) + 1)]
    hubs = hubs or {"Hub": chains}
    sites = [{"site": hub, "role": "depot", "owner": owner, "existing": existing} for hub in hubs]
    lanes = []
    for chain, rate in zip(chains, direct, strict=True):
        works, shop = f"{chain} works", f"{chain} shop"
        sites += [
            {"site": works, "role": "plant", "chain": chain},
            {"site": shop, "role": "customer", "chain": chain},
        ]
        lanes += [] if rate is None else [lane(works, shop, cost_per_ton=rate)]
        for hub in (hub for hub, served in hubs.items() if chain in served):
            lanes += [lane(works, hub, cost_per_ton=0), lane(hub, shop, cost_per_ton=0)]
    return tables_of(
        Chains=[{"chain": chain} for chain in chains],
        Sites=sites,
        Facilities=[{"site": hub, "fixed_cost": rent, "capacity": room, **terms} for hub in hubs],
        Demand=[{"customer": f"{chain} shop", "demand": 10} for chain in chains],
        Lanes=lanes,
    )


# Each pair shares a hub, so whoever is left out can always make another a better offer.
RING = allies([9, 9, 9], hubs={"A": ["C1", "C2"], "B": ["C2", "C3"], "C": ["C1", "C3"]})


def hosts(fee=None, rents=(100, 140), demands=(10, 10), handling=(1, 1), **sheets):
    """A and B each share a hub, through which either's goods may go with no freight."""
    chains = ("A", "B")
    sites = [{"site": f"{c} hub", "role": "depot", "owner": c} for c in chains]
    sites += [{"site": f"{c} works", "role": "plant", "chain": c} for c in chains]
    sites += [{"site": f"{c} shop", "role": "customer", "chain": c} for c in chains]
    return tables_of(
        Chains=[{"chain": chain} for chain in chains],
        Sites=sites,
        Facilities=[
            {"site": f"{c} hub", "fixed_cost": rent, "unit_cost": cost, "fee": fee}
            for c, rent, cost in zip(chains, rents, handling, strict=True)
        ],
        Demand=[
            {"customer": f"{c} shop", "demand": n} for c, n in zip(chains, demands, strict=True)
        ],
        Lanes=[
            priced(*ends, 0)
            for c in chains
            for hub in chains
            for ends in ((f"{c} works", f"{hub} hub"), (f"{hub} hub", f"{c} shop"))
        ],
        **sheets,
    )


def random_allies(seed, are_joined=True):
    """Two or three chains, each with a hub and a center that it shares, and a hub of a partner.

    Unless they `are_joined`, each reaches only its own of these, and has a partner of its own.
    """
    draw = random.Random(seed)
    chains = ["A", "B", "C"][: draw.randint(2, 3)]
    sites, lanes = [], []
    for c in chains:
        partner = "Landlord" if are_joined else f"Landlord of {c}"
        sites += [
            {"site": f"{c} hub", "role": "depot", "owner": c},
            {"site": f"{c} yard", "role": "center", "owner": c},
            {
                "site": f"Hub near {c}",
                "role": "depot",
                "owner": partner,
                "existing": draw.choice(["yes", "no"]),
            },
            {"site": f"{c} mine", "role": "supplier", "chain": c},
            {"site": f"{c} works", "role": "plant", "chain": c},
            {"site": f"{c} shop", "role": "customer", "chain": c},
        ]
        pairs = [(f"{c} mine", f"{c} works")]
        for o in chains if are_joined else [c]:
            for hub in (f"{o} hub", f"Hub near {o}"):
                pairs += [(f"{c} works", hub), (hub, f"{c} shop")]
            pairs += [(f"{c} shop", f"{o} yard"), (f"{o} yard", f"{c} works")]
        lanes += [lane(*pair, draw.randint(5, 60)) for pair in pairs]
    shared = [site["site"] for site in sites if "owner" in site]
    return tables_of(
        {"carbon_price": 0.1, "logistics_margin": draw.choice([0, 0.2])},
        Chains=[{"chain": c, "collection_rate": 0.5, "return_lag": 0} for c in chains],
        Parts=[{"chain": c, "part": "Ore", "share": 0.8} for c in chains],
        Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 0.05, "co2_per_ton_km": 0.1}],
        Sites=sites,
        Facilities=[
            {"site": name, "fixed_cost": draw.randint(40, 300), "unit_cost": draw.randint(0, 3),
             "fee": draw.choice([0, 2, 9]), "closing_cost": draw.randint(0, 50),
             "capacity": draw.randint(40, 100)}
            for name in shared
        ],
        Offers=[
            *({"site": f"{c} mine", "part": "Ore", "price": draw.randint(8, 14)} for c in chains),
            *({"site": f"{c} yard", "part": "Ore", "price": draw.randint(0, 12),
               "disposal_cost": 2} for c in chains),
        ],
        Demand=[{"customer": f"{c} shop", "demand": draw.randint(15, 35)} for c in chains],
        Lanes=lanes,
    )  # fmt: skip
