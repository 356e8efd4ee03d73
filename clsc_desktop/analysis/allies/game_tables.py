"""The coalitions, the splits and the sources of the saving, as tables."""

import pandas as pd

from clsc_desktop.analysis.allies.game import RULES, Game
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.studies.study import QUALITY


def splits(game: Game) -> pd.DataFrame:
    """What each chain pays under each rule."""
    rules = {RULES[name].title: split for name, split in game.shares.items() if split}
    rows = (
        (chain, alone, *(split[chain] for split in rules.values()))
        for chain, alone in game.alone.items()
    )
    return frame(["Chain", "Alone", *rules], rows)


def sources(game: Game) -> pd.DataFrame:
    kinds = {"components": "Cost", "sites": "Of the fixed cost: site"}
    savings = {kind: game.saving_by(part) for part, kind in kinds.items()}
    rows = ((kind, *entry) for kind, by_name in savings.items() for entry in by_name.items())
    return frame(["Kind", "Name", "Saving"], rows)


def coalitions(game: Game) -> pd.DataFrame:
    rows = []
    for one in game.coalitions:
        alone = [cost for chain in one.chains if (cost := game.alone[chain]) is not None]
        is_known = one.cost is not None and len(alone) == len(one.chains) > 1
        saving = sum(alone) - (one.cost or 0.0) if is_known else None
        rows.append((" + ".join(one.chains), one.cost, saving, QUALITY[one.status], one.gap))
    money = map(game.network.in_money, ("Cost", "Saving"))
    return frame(["Coalition", *money, "Quality", "Gap"], rows)
