"""A year of months, in some of which a second depot is needed."""

from tests.support.networks import depots

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def seasonal(quiet=("Mar", "Jul", "Aug", "Nov"), existing=None, statuses=None, **south):
    """North carries 10 t. South costs 5 a month, and is needed for the 15 t of a busy one."""
    return depots(
        existing=existing,
        Periods=[{"period": month} for month in MONTHS],
        Facilities=[
            {"site": "North", "capacity": 10, "fixed_cost": 0},
            {"site": "South", "fixed_cost": 5, **south},
            *({"site": "South", "period": t, "status": s} for t, s in (statuses or {}).items()),
        ],
        Demand=[
            {"customer": "Shop", "demand": 15},
            *({"customer": "Shop", "period": month, "demand": 10} for month in quiet),
        ],
    )
