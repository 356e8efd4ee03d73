"""Makes raw rows of History, Demand and Sites from lists of shipments, for the usual import."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.network.roles import CUSTOMER, DEPOT, LEG_BETWEEN, SUPPLIER
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.assistant.shipments import choices, summing
from clsc_desktop.storage.importing.assistant.shipments.fields import ARTICLES, SHIPMENTS
from clsc_desktop.storage.importing.assistant.shipments.listing import Listing
from clsc_desktop.storage.importing.assistant.shipments.measuring import Measurer
from clsc_desktop.storage.importing.assistant.shipments.parties import Parties
from clsc_desktop.storage.importing.assistant.shipments.summing import Key, Line, Total
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow, Stated, columns_of
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import NO_FREIGHT_RATES, Report
from clsc_desktop.storage.importing.values.names import plain_form
from clsc_desktop.storage.progress import Teller
from clsc_desktop.storage.sheets.grid import Grid

_OTHER_PRODUCT = "Other"
_NOTHING = 1e-9  # What binary fractions leave of a sum that is 0.
_FIELD_OF = {"destination": "customer", "item": "article", "product": "article", "period": "date"}


@without_collecting()
def add_shipments(
    grids: Mapping[str, Grid],
    mappings: Sequence[RangeMapping],
    base: Tables,
    mark: DecimalMark | None,
    report: Report,
    tell: Teller,
) -> dict[str, str]:
    """Adds to `report.origins`, which holds the other ranges. Returns the settings that follow."""
    parts = [part for part, mapping in enumerate(mappings) if mapping.target is SHIPMENTS]
    if not parts:
        return {}
    lists, articles = (
        [Listing(grids[m.sheet], m, mark, report) for m in mappings if m.target is table]
        for table in (SHIPMENTS, ARTICLES)
    )
    measurer, parties = Measurer(articles, report), Parties(base, report)
    lines = summing.lines_of(lists, measurer, report, tell)
    if report.errors:
        raise InputError(report.errors)
    tell(summing.SUMMING, 0.7)
    summing.settle_parties(lines, parties)
    writer = _Writer(lines, measurer, base, report, parts[0])
    tell(summing.SUMMING, 0.8)
    totals = summing.summed(lines, parties, writer.kinds(), writer.prices == choices.NET)
    tell("Making the tables", None)
    for listing in (*lists, *articles):
        source = f'"{listing.mapping.sheet}", {listing.mapping.area}'
        report.read.append(
            f"{listing.mapping.table}: {counted(len(listing.rows), 'line')} from {source}."
        )
    writer.write(totals, parties)
    return {"same_sites": "yes"} if writer.periods.names else {}


class _Writer:
    def __init__(
        self, lines: list[Line], measurer: Measurer, base: Tables, report: Report, part: int
    ) -> None:
        self._lines, self._base, self._report, self._part = lines, base, report, part
        self._unit, self._currency = measurer.unit, measurer.currency
        articles, families, dates, modes = (
            set(map(attrgetter(field), lines)) - {""}
            for field in ("article", "family", "date", "vehicle")
        )
        self._keeps_demand = self._has_other_demand()
        made = [name for own in roster.products_in(base).values() for name in own]
        made += self._named("product", "Parts", "Production", "Demand", "Depot stock")
        self._products = choices.products(articles, families, set(made), report)
        spans = roster.periods_in(base) + self._named("period", "Periods", "Demand", "Facilities")
        shipped_on = {line.date for line in lines if line.amount > 0 and not line.is_return}
        self._named_periods = [name for name in dict.fromkeys(spans) if name != schema.ONLY_PERIOD]
        self.periods = choices.periods(dates, shipped_on, self._named_periods, report)
        has_prices = any(line.revenue for line in lines) and not self._keeps_demand
        has_costs = any(line.cost for line in lines)
        self.prices = choices.prices(has_prices, measurer.cost_header * has_costs, report)
        self._fleet = roster.distinct(base, schema.VEHICLES, "vehicle")
        self._fleet += self._named("vehicle", "Vehicles", "Lanes")
        has_origins = any(any(origin) for origin in {line.origin for line in lines})
        self._vehicles = choices.vehicles(modes, self._fleet, report) if has_origins else {}

    def kinds(self) -> Iterator[tuple[str, str, str]]:
        at = {choices.ARTICLES: "article", choices.FAMILIES: "family"}.get(self._products)
        periods, vehicles = self.periods.of, self._vehicles
        for line in self._lines:
            product = getattr(line, at) if at else ""
            yield product, periods.get(line.date, ""), vehicles.get(line.vehicle, "")

    def write(self, totals: dict[Key, Total], parties: Parties) -> None:
        kept = self._without_impossible(totals)
        history = {key: total for key, total in kept.items() if key.origin}
        demand: dict[Key, Total] = {}
        for key, total in kept.items():
            if key.origin:
                key.origin.has_shipped = True
            if key.destination.role == CUSTOMER and not self._keeps_demand:
                own = key._replace(origin=None, vehicle="")
                demand.setdefault(own, Total(total.first)).absorb(total)
        ends = dict.fromkeys(end for key in kept for end in key[:2] if end)
        sites = parties.site_rows(list(ends))
        self._let_candidates_be_depots(history)
        self._add("Sites", sites)
        self._add("History", [self._history_row(*entry) for entry in history.items()])
        self._add("Demand", [self._demand_row(*entry) for entry in demand.items()])
        if not self._fleet:
            self._add(
                "Vehicles", [self._row(self._lines[0], vehicle=v) for v in sorted(self._vehicles)]
            )
        self._add_periods()
        self._remark_on_prices(demand)
        if history:
            self._remark_on_history(kept, history)

    def _has_other_demand(self) -> bool:
        """Shipments beside a network's own demand are its history. Orders are always demand."""
        has_origins = any("History" in line.listing.mapping.tables for line in self._lines[:1])
        if not has_origins or not (self._base[schema.DEMAND] or self._report.origins.get("Demand")):
            return False
        options = (Option("keep", "As it is given"), Option("shipped", "What was shipped"))
        if self._report.choose(Question("demand", "Demand", options, "", "Demand")) == "keep":
            return True
        self._report.origins.pop("Demand", None)
        return False

    def _named(self, column: str, *tables: str) -> list[str]:
        rows = (row for table in tables for row in self._report.origins.get(table, ()))
        return list(dict.fromkeys(filter(None, (row.name(column) for row in rows))))

    def _without_impossible(self, totals: dict[Key, Total]) -> dict[Key, Total]:
        kept: dict[Key, Total] = {}
        left_out: dict[str, dict[Key, Total]] = {}
        for key, total in totals.items():
            origin, end = key.origin, key.destination
            if total.amount <= _NOTHING:
                reason = "as much or more was credited as was shipped"
            elif origin and origin.role == SUPPLIER:
                reason = "they come from a supplier, and nothing says which parts they are"
            elif origin is end or (origin and (origin.role, end.role) not in LEG_BETWEEN):
                reason = "a network has no such lane"
            elif self.periods.names and not key.period:
                reason = "they have no date"
            else:
                has_none = self._products != choices.ONE and not key.product
                own = key._replace(product=_OTHER_PRODUCT) if has_none else key
                kept.setdefault(own, Total(total.first)).absorb(total)
                continue
            left_out.setdefault(reason, {})[key] = total
        for reason, own_totals in left_out.items():
            first, freight = next(iter(own_totals.values())).first, _freight(own_totals)
            sums = listed((self._described(*entry) for entry in own_totals.items()), most=20)
            paid = f" Their freight of {amount(freight)} is not in History." if freight else ""
            self._report.warn(
                f"{first.listing.where('customer', first.row)}: these sums were left out, since "
                f"{reason}: {sums}.{paid}"
            )
        return kept

    def _described(self, key: Key, total: Total) -> str:
        size = f"{amount(total.amount)} {self._unit.text if self._unit else ''}".strip()
        parts = {"of": key.product, "from": key.origin and key.origin.name}
        parts |= {"to": key.destination.name, "in": key.period}
        return " ".join([size, *(f"{word} {name}" for word, name in parts.items() if name)])

    def _let_candidates_be_depots(self, history: dict[Key, Total]) -> None:
        """As plants, the sites of no stated kind would supply the warehouses that they rival."""
        if {key.origin.role for key in history if key.origin} != {DEPOT}:
            return
        origins = self._report.origins
        sites = {plain_form(row.name("site")): row for row in origins.get("Sites", ())}
        known = set(map(plain_form, roster.sites_in(self._base)))
        for row in origins.get("Facilities", ()):
            if (name := plain_form(row.name("site"))) not in known:
                if name not in sites:
                    sites[name] = row._replace(cells={"site": row.cells["site"]})
                    origins.setdefault("Sites", []).append(sites[name])
                sites[name].put("role", sites[name].name("role") or DEPOT)

    def _add(self, table: str, rows: list[RawRow]) -> None:
        if rows:
            own = (row._replace(part=self._part) for row in rows)
            self._report.origins.setdefault(table, []).extend(own)

    def _add_periods(self) -> None:
        names, report = self.periods.names, self._report
        report.months_in_period = self.periods.months
        if not names or self._named_periods:
            return
        self._add("Periods", [self._row(self._lines[0], period=name) for name in names])
        report.assume("A site is open in all periods or in none, since a lease does not pause.")
        sites = [row for row in report.origins.get("Facilities", ()) if not row.name("period")]
        for column in ("fixed_cost", "capacity", "min_throughput"):
            for label, rows in columns_of(sites, column):
                if not units.without_span(label)[1]:  # Or else it is converted as it says.
                    report.assume(f'"{label}" was divided among the {len(names)} periods.')
                    for row in rows:
                        cell = row.cells[column]
                        row.cells[column] = cell._replace(factor=cell.factor / len(names))

    def _row(self, line: Line, **names: str) -> RawRow:
        cells = {
            name: RawCell(text or None, line.row, line.listing.column(_FIELD_OF.get(name, name)))
            for name, text in names.items()
        }
        return RawRow(line.listing.grid, cells)

    def _figure(self, line: Line, field: str, number: float, unit: str) -> RawCell:
        where = (
            self._unit.where
            if self._unit and field != "freight_paid"
            else line.listing.where(field)
        )
        stated = Stated(unit, where) if unit else None
        return RawCell(float(f"{number:.12g}"), line.row, line.listing.column(field), unit=stated)

    def _amount(self, total: Total) -> RawCell:
        return self._figure(
            total.first, "weight", total.amount, self._unit.text if self._unit else ""
        )

    def _history_row(self, key: Key, total: Total) -> RawRow:
        assert key.origin
        ends = {"origin": key.origin.name, "destination": key.destination.name}
        row = self._row(
            total.first, **ends, item=key.product, period=key.period, vehicle=key.vehicle
        )
        row.cells["quantity"] = self._amount(total)
        if total.freight is not None:
            paid = max(total.freight, 0.0)
            row.cells["freight_paid"] = self._figure(
                total.first, "freight_paid", paid, self._currency
            )
        return row

    def _demand_row(self, key: Key, total: Total) -> RawRow:
        row = self._row(
            total.first, customer=key.destination.name, product=key.product, period=key.period
        )
        row.cells["demand"] = self._amount(total)
        if self.prices != choices.NONE and total.priced > _NOTHING:
            unit = f"{self._currency}/{self._unit.text}" if self._unit else self._currency
            price = max(total.revenue / total.priced, 0.0)
            row.cells["price"] = self._figure(total.first, "revenue", price, unit)
        return row

    def _remark_on_prices(self, demand: dict[Key, Total]) -> None:
        if self.prices == choices.NONE:
            return
        losing = dict.fromkeys(key.destination.name for key, t in demand.items() if t.revenue < 0)
        if losing:
            self._report.warn(
                f"The goods sell for less than they cost at {listed(losing)}. A price cannot be "
                "below 0, so the loss there is larger than the margin will show."
            )
        if unpriced := [k for k, t in demand.items() if t.amount - t.priced > t.amount * 1e-6]:
            names = listed(dict.fromkeys(key.destination.name for key in unpriced), most=3)
            self._report.warn(
                f"Some lines of {names} have no price or no cost of the goods. The price is the "
                "average of the customer's other lines, or blank."
            )

    def _remark_on_history(self, kept: dict[Key, Total], history: dict[Key, Total]) -> None:
        report = self._report
        if loose := [self._described(*entry) for entry in kept.items() if not entry[0].origin]:
            report.warn(f"History lacks the lines that name no origin: {listed(loose, most=3)}.")
        has_rates = self._fleet or self._base[schema.LANES] or "Lanes" in report.origins
        if not has_rates and _freight(history):
            report.warn(NO_FREIGHT_RATES)


def _freight(totals: dict[Key, Total]) -> float:
    return sum(total.freight or 0.0 for total in totals.values())
