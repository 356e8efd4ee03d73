"""Small alliances whose costs can be worked out by hand."""

from tests.support.networks import lane, tables_of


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
