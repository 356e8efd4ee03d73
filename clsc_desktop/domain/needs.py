"""What each pool of facilities must handle, whatever the plan."""

from collections import defaultdict

from clsc_desktop.domain.keys import Pool
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.roles import CENTER, PLANT


def least_throughput(network: Network) -> defaultdict[Pool, float]:
    tons: defaultdict[Pool, float] = defaultdict(float)
    for key in network.demands:
        chain = network.sites[key.site].chain
        tons[Pool(PLANT, chain, key.period)] += network.firm_demand.get(key, 0.0)
        tons[Pool(CENTER, "", key.period)] += network.least_returns(key)
    return tons
