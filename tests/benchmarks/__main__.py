"""python -m tests.benchmarks [SECTION ...] prints Markdown tables. All take about an hour."""

import os
import sys

from tests.benchmarks import ablation, futures, reading, siting, solving

if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from tests.benchmarks import responding

    sections = (
        solving.paper, solving.methods, solving.varied, solving.holmberg, solving.large,
        solving.national, solving.payoff, solving.growth, reading.reading, reading.shipments,
        responding.what_if,
        responding.editing, responding.alliance, responding.pictures, futures.risk,
        ablation.ablation,
        siting.suggest,
    )  # fmt: skip
    by_name = {section.__name__: section for section in sections}
    for name in sys.argv[1:] or by_name:
        print(f"\n## {name}\n")
        for number, row in enumerate(by_name[name]()):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if number == 0:
                print("|---" * len(row) + "|")
