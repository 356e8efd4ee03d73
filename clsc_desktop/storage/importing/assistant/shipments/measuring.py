"""What each line weighs, earns and costs, all in the units of the first list."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.tables.columns import TONS
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.storage.importing.assistant.shipments.fields import EACH
from clsc_desktop.storage.importing.assistant.shipments.headers import SALES, has, plain
from clsc_desktop.storage.importing.assistant.shipments.listing import Listing
from clsc_desktop.storage.importing.finding.headers import charged_per
from clsc_desktop.storage.importing.finding.layout import Stated
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import plain_form

Figures: TypeAlias = list[float | None]
_Names: TypeAlias = dict[str, list[str]]
_MORE_THAN_A_TRUCK = 60  # In tons.
_BEYOND_CHANCE = 3
_FAR_APART = 2  # More than discounts explain.
_WEIGHTS = {"t": "Tons", "kg": "Kilograms", "lb": "Pounds"}


class Measured(NamedTuple):
    amounts: list[float]
    revenues: Figures
    costs: Figures  # Of the goods.
    freights: Figures


class Measurer:
    def __init__(self, articles: Sequence[Listing], report: Report) -> None:
        self._report = report
        self.unit: Stated | None = None
        self.currency = ""
        self.cost_header = ""
        self._articles = [
            (listing, [*map(plain_form, listing.names("article"))]) for listing in articles
        ]

    def families(self, names: _Names) -> list[str]:
        of = {
            key: family
            for listing, keys in self._articles
            for key, family in zip(keys, listing.names("family"), strict=True)
            if family
        }
        listed_as = {name: of.get(plain_form(name), "") for name in set(names["article"])}
        return [
            own or listed_as[a] for own, a in zip(names["family"], names["article"], strict=True)
        ]

    def measured(self, listing: Listing, names: _Names) -> Measured:
        pieces, weights = listing.numbers("quantity"), self._weights(listing, "weight", names)
        if "weight" not in listing and any(map(units.is_mass, set(names["unit"]))):
            weights = self._weights(listing, "quantity", names)
        each = self._per_piece(listing, names, "unit_weight", [])
        if (self.unit and units.is_mass(self.unit.text)) or any(weights) or any(each):
            amounts = self._by_weight(listing, names, weights, pieces, each)
        else:
            amounts = [count or 0.0 for count in pieces]
            self._count_pieces(listing, names)
        if "quantity" not in listing:
            pieces = [own / one if one else None for own, one in zip(amounts, each, strict=True)]
            pieces = pieces if any(each) or "unit_price" not in listing else [*amounts]
        sums = []
        for total, price in (("revenue", "unit_price"), ("cost_of_goods", "unit_cost")):
            priced = self._per_piece(listing, names, price, list(zip(pieces, amounts, strict=True)))
            given = self._money(listing, total, names["currency"])
            if total == "revenue" and not self._is_revenue(listing, given, priced):
                given = [None] * len(given)
            sums.append([b if a is None else a for a, b in zip(given, priced, strict=True)])
        self.cost_header = listing.header("cost_of_goods") or self.cost_header
        freights = self._money(listing, "freight_paid", names["currency"])
        amounts = [own * listing.mapping.factor for own in amounts]
        return Measured(amounts, sums[0], sums[1], self._once(listing, names, freights))

    def _is_revenue(self, listing: Listing, given: Figures, priced: Figures) -> bool:
        """Any column of money may have been taken for it, so it is held against the prices."""
        pairs = [(abs(a), abs(b)) for a, b in zip(given, priced, strict=True) if a and b]
        stated, by_price = sum(a for a, _ in pairs), sum(b for _, b in pairs)
        if max(stated, by_price) <= _FAR_APART * min(stated, by_price):
            return True
        header = listing.header("revenue")
        options = [Option("prices", "Quantity times price"), Option("column", f'"{header}"')]
        if has(SALES, plain(header)):
            options.reverse()
        answer = self._report.choose(Question("revenue", "Revenue", tuple(options), "", "Demand"))
        self._report.warn(
            f'{listing.where("revenue")}: "{header}" adds up to {amount(stated)}, but quantity '
            f"times price gives {amount(by_price)}. The {answer} "
            f"{'was' if answer == 'column' else 'were'} taken for the revenue. If the column is "
            "the freight, choose Freight paid for it, or rename it Freight."
        )
        return answer == "column"

    def _by_weight(
        self, listing: Listing, names: _Names, weights: Figures, pieces: Figures, each: Figures
    ) -> list[float]:
        """A line whose weight nothing gives is as heavy, piece for piece, as the others."""
        found = [
            weight or (count * one if count and one else weight if count else 0.0)
            for weight, count, one in zip(weights, pieces, each, strict=True)
        ]
        lacking = [number for number, weight in enumerate(found) if weight is None]
        if lacking:
            pairs = [(abs(w), abs(n)) for w, n in zip(found, pieces, strict=True) if w and n]
            mean = sum(w for w, _ in pairs) / sum(n for _, n in pairs) if pairs else 0.0
            for number in lacking:
                found[number] = mean * (pieces[number] or 0.0)
            articles = listed(sorted({names["article"][number] for number in lacking} - {""}))
            self._report.warn(
                f"{listing.where('quantity', listing.rows[lacking[0]])}: no weight is given for "
                f"{counted(len(lacking), 'line')}{f' of {articles}' if articles else ''}, so each "
                f"piece was taken to weigh the average, {mean:.3g} "
                f"{self.unit.text if self.unit else TONS}. Add the weights to be exact."
            )
        return [weight or 0.0 for weight in found]

    def _count_pieces(self, listing: Listing, names: _Names) -> None:
        written = {listing.unit("quantity"), *names["unit"]} - {""}
        words = {units.plural(word) for word in written}
        if len(words) > 1:
            self._report.warn(
                f"{listing.where('quantity')}: {listed(sorted(words))} were added up as if they "
                "were alike. Add a column of weights, or a list of the articles' weights."
            )
        if written or "article" in listing:
            word = written.pop() if len(written) == 1 else "pieces"
            self.unit = self.unit or Stated(word, listing.where("quantity"))

    def _weights(self, listing: Listing, field: str, names: _Names) -> Figures:
        """A column of units is the weight's, unless its header has one."""
        numbers, stated = listing.numbers(field), listing.unit(field)
        if not any(numbers):
            return numbers
        own = [""] * len(numbers) if units.is_mass(stated) else names["unit"]
        masses = [word for word in dict.fromkeys(own) if units.is_mass(word)]
        usual = stated if units.is_mass(stated) else next(iter(masses), "")
        usual = usual or self._unstated(listing, field, numbers)
        if not usual:
            return numbers
        self.unit = self.unit or Stated(usual, listing.where(field))
        sizes = {
            word: units.conversion(word if word in masses else usual, TONS, self.unit.text)
            for word in set(own)
            if word in masses or field != "quantity"
        }
        return _times(numbers, [sizes.get(word) for word in own])

    def _unstated(self, listing: Listing, field: str, numbers: Figures) -> str:
        """Nothing, where the figures are in whatever the file's others are."""
        typical = median(abs(number) for number in numbers if number)
        is_kg = field == "unit_weight" or typical > _MORE_THAN_A_TRUCK
        options = [Option(unit, label) for unit, label in _WEIGHTS.items()]
        options.insert(len(options) if is_kg else 0, Option("same", "As the other quantities"))
        options.sort(key=lambda option: not (is_kg and option.value == "kg"))
        text = f'Unit of "{listing.header(field) or field}", typically {amount(typical)}'
        answer = self._report.choose(Question(field, text, tuple(options), "", "Demand"))
        return answer if answer in _WEIGHTS else ""

    def _per_piece(
        self, lines: Listing, names: _Names, field: str, sizes: list[tuple[float | None, float]]
    ) -> Figures:
        """From the line, or else from its article. With `sizes`, times its pieces or its weight."""
        found: Figures = [None] * len(lines.rows)
        for listing, keys in [(lines, []), *self._articles]:
            if field not in listing:
                continue
            if field == EACH[0]:
                figures = self._weights(listing, field, {"unit": listing.names("unit")})
            else:
                figures = self._money(listing, field, names["currency"] if listing is lines else [])
                self.cost_header = listing.header(field) if field == EACH[2] else self.cost_header
            if listing is not lines:
                by_key = dict(zip(keys, figures, strict=True))
                by_name = {name: by_key.get(plain_form(name)) for name in set(names["article"])}
                figures = [by_name[name] for name in names["article"]]
            if sizes:
                per = charged_per(listing.header(field))
                one = (
                    units.is_mass(per) and self.unit and units.conversion(per, TONS, self.unit.text)
                )
                figures = _times(figures, [size / one if one else count for count, size in sizes])
            found = [b if a is None else a for a, b in zip(found, figures, strict=True)]
        return found

    def _money(self, listing: Listing, field: str, currencies: list[str]) -> Figures:
        numbers = listing.numbers(field)
        if not any(numbers):
            return numbers
        stated = listing.unit(field).split("/")[0]
        size = (units.conversion(stated, "money") or 1.0) * listing.mapping.factor
        named = units.currency_in(f"{listing.header(field)} {stated}")
        own = [named] * len(numbers) if named or not currencies else currencies
        rates = {word: size * self._rate(word, listing.where(field)) for word in dict.fromkeys(own)}
        return numbers if set(rates.values()) == {1} else _times(numbers, [rates[w] for w in own])

    def _rate(self, written: str, where: str) -> float:
        own = units.currency_in(written) or written.casefold()
        self.currency = self.currency or own
        if not own or units.is_same_currency(own, self.currency):
            return 1.0
        text = (
            f"The file has two currencies. How many {self.currency.upper()} is one {own.upper()}?"
        )
        return float(self._report.ask(Question(where, text, (), "Convert the figures.", "Demand")))

    def _once(self, listing: Listing, names: _Names, freights: Figures) -> Figures:
        """Some systems repeat a shipment's whole freight in each of its lines."""
        first: dict[tuple[str, ...], int] = {}
        same, other = list[int](), 0
        keys = zip(names["order"], names["origin"], names["date"], strict=True)
        for number, key in enumerate(keys if "order" in listing and any(freights) else ()):
            head = first.setdefault(key, number)
            if head != number and key[0] and freights[head]:
                if freights[head] != freights[number]:
                    other += 1
                else:
                    same.append(number)
        if other or not same:
            return freights
        options = (Option("once", "Count it once"), Option("each", "Count it in each line"))
        if len(same) < _BEYOND_CHANCE:
            options = options[1], options[0]
        text = "Freight that is the same in all lines of an order"
        if self._report.choose(Question("freight", text, options, "", "History")) == "once":
            for number in same:
                freights[number] = 0.0
        return freights


def _times(figures: Figures, factors: Figures) -> Figures:
    pairs = zip(figures, factors, strict=True)
    return [
        None if figure is None or factor is None else figure * factor for figure, factor in pairs
    ]
