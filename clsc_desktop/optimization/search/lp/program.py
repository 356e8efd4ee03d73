"""Turns a question into matrices, with each shipment's trips relaxed, counted or fixed."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.conditions import standing_conditions
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import MAGNIFIER, Question
from clsc_desktop.optimization.search.lp.highs import Matrices


@dataclass(frozen=True)
class Program:
    """Matrices whose first columns are `columns` of the instance; levels and trips follow."""

    matrices: Matrices
    columns: Indices
    width: int
    # The shipment behind each added whole number: first the trips, then any separate switches.
    counted: Indices = field(default_factory=lambda: np.zeros(0, np.intp))

    def start(self, values: Floats, trips: Floats) -> Floats:
        """An earlier solution's value for every whole number, within its bounds."""
        integers = np.flatnonzero(self.matrices.is_integer)
        decisions = self.columns[integers[integers < len(self.columns)]]
        numbers = np.round(np.concatenate([values[decisions], trips[self.counted]]))
        return np.clip(numbers, self.matrices.lower[integers], self.matrices.upper[integers])

    def spread(self, values: Floats) -> Floats:
        spread = np.zeros(self.width)
        spread[self.columns] = values[: len(self.columns)]
        return spread

    def gather(self, figures: Floats) -> Floats:
        """The reverse of `spread`, with 0 for the levels and trips."""
        gathered = np.zeros(len(self.matrices.gain))
        gathered[: len(self.columns)] = figures[self.columns]
        return gathered


class Formulation:
    def __init__(self, instance: Instance, question: Question) -> None:
        self.instance, self.question = instance, question
        # The solver's objective per unit of score.
        self.unit = 1 / question.money_unit if question.money_unit else MAGNIFIER
        conditions = (*question.conditions, *standing_conditions(instance))
        zero = Linear.zero(instance.width)
        # Row 0 is the score, and the others are the conditions.
        figures = [question.figure or zero, *(c.figure or zero for c in conditions)]
        sizes = np.array([self.unit] + [MAGNIFIER] * len(conditions))[:, None]
        self.per_unit = sizes * np.array([figure.per_unit for figure in figures])
        self.per_trip = sizes * np.array([figure.per_trip for figure in figures])
        levels = question.levels
        self._per_level = np.array(
            [[level.share * self.unit / MAGNIFIER for level in levels.values()]]
            + [[c.levels.get(name, 0.0) for name in levels] for c in conditions]
        )
        self._least = MAGNIFIER * np.array([condition.least for condition in conditions])
        self._level_lower = MAGNIFIER * np.array([level.lower for level in levels.values()])
        self._level_upper = MAGNIFIER * np.array([level.upper for level in levels.values()])
        self.trips_matter: Mask = self.per_trip.any(axis=0)
        self.trips_help: Mask = (self.per_trip > 0).any(axis=0)
        self.is_fixed_charge: Mask = self.trips_matter | (instance.least > 0)

    def relaxed(
        self,
        lower: Floats,
        upper: Floats,
        counted: Mask | None = None,
        links: Indices | None = None,
    ) -> Program:
        """Trips are whole numbers for the `counted` shipments, and tons / load for the others.

        Real trips are never fewer, and at most one more. A trip that helps is credited with that
        one, so this is a relaxation of the full model.
        """
        columns = np.flatnonzero(upper > 0)
        exact = (
            np.zeros(len(columns), bool)
            if counted is None
            else (counted & self.is_fixed_charge)[columns]
        )
        load = np.minimum(self.instance.load, upper)[columns]
        dense = self.per_unit[:, columns] + self.per_trip[:, columns] * (~exact / load)
        credit = self.per_trip[:, columns[~exact & self.trips_help[columns]]].clip(0.0).sum(axis=1)
        model = self._matrices(columns, lower, upper, dense, credit)
        if links is not None and len(links):
            model = _with_rows(model, self.link_rows(columns, links, len(model.gain)))
        program = Program(model, columns, self.instance.width)
        return self._with_trips(program, np.flatnonzero(exact)) if exact.any() else program

    def fixed(self, sites: Floats, choices: Floats, trips: Floats) -> Program:
        """The LP that remains of the full model once all whole numbers are decided."""
        instance = self.instance
        # A least shipment may itself take several trips.
        fewest = instance.trips(instance.least)
        trips = np.where(self.is_fixed_charge & (trips > 0), np.maximum(trips, fewest), 0.0)
        lower, upper = instance.bounds_with(sites)
        lower[instance.choices] = upper[instance.choices] = choices
        lower = np.where(trips > 0, instance.least, lower)
        upper = np.where(self.is_fixed_charge & (trips == 0), 0.0, upper)
        loaded = self.trips_matter & (trips > 0)
        upper[loaded] = np.minimum(upper[loaded], trips[loaded] * instance.load[loaded])
        upper *= upper[instance.catalogue.carried_in] > 0
        columns = np.flatnonzero(upper > 0)
        constants = self.per_trip[:, columns] @ trips[columns]
        model = self._matrices(
            columns, np.minimum(lower, upper), upper, self.per_unit[:, columns], constants
        )
        return Program(model, columns, instance.width)

    def link_rows(self, columns: Indices, links: Indices, width: int) -> sparse.csr_array:
        """flow ≤ its bound × open: implied by the rules, but far tighter once relaxed.

        A link is a position in the catalogue's `flow_gates`, laid out flat.
        """
        instance, catalogue = self.instance, self.instance.catalogue
        flows = links % len(catalogue.flows)
        shipments = columns[columns < catalogue.count]
        carried = sparse.csr_array(
            (np.ones(len(shipments)), (catalogue.flow[shipments], np.arange(len(shipments)))),
            shape=(len(catalogue.flows), width),
        )
        gates = instance.sites[catalogue.flow_gates.ravel()[links]]
        present = np.flatnonzero(np.isin(gates, columns))
        allowed = sparse.csr_array(
            (
                instance.flow_upper[flows[present]],
                (present, np.searchsorted(columns, gates[present])),
            ),
            shape=(len(links), width),
        )
        return carried[flows] - allowed

    def _matrices(
        self, columns: Indices, lower: Floats, upper: Floats, dense: Floats, constants: Floats
    ) -> Matrices:
        rules, row_lower, row_upper = self.instance.rows
        levels = len(self._level_lower)
        dense = np.hstack([dense, self._per_level])
        return Matrices(
            gain=dense[0],
            offset=float(constants[0]),
            lower=np.concatenate([lower[columns], self._level_lower]),
            upper=np.concatenate([upper[columns], self._level_upper]),
            matrix=_above(rules[:, columns], dense[1:]),
            row_lower=np.concatenate([row_lower, self._least - constants[1:]]),
            row_upper=np.concatenate([row_upper, np.full(len(self._least), np.inf)]),
            is_integer=np.concatenate(
                [self.instance.catalogue.is_whole[columns], np.zeros(levels, bool)]
            ),
        )

    def _with_trips(self, program: Program, positions: Indices) -> Program:
        """Adds an integer per shipment: least × trips ≤ tons ≤ load × trips."""
        model, shipments = program.matrices, program.columns[positions]
        instance, width, count = self.instance, len(model.gain), len(shipments)
        most, least = model.upper[positions], instance.least[shipments]
        load = np.where(
            self.trips_matter[shipments], np.minimum(instance.load[shipments], most), most
        )
        most_trips = np.ceil(most / load - 1e-9)
        # Where a further trip may carry less than the least shipment, "takes place" is separate.
        awkward = np.flatnonzero((most_trips > 1) & (load < 2 * least))
        trips = width + np.arange(count)
        switches = trips.copy()
        switches[awkward] = width + count + np.arange(len(awkward))
        added = count + len(awkward)
        sized = np.flatnonzero(least > 0)
        rows = sparse.vstack(
            [
                _pairs(positions, 1.0, trips, -load, width + added),
                _pairs(positions[sized], -1.0, switches[sized], least[sized], width + added),
                _pairs(positions[awkward], 1.0, switches[awkward], -most[awkward], width + added),
            ],
            format="csr",
        )
        charges = np.hstack(
            [self.per_trip[:, shipments], np.zeros((len(self.per_trip), len(awkward)))]
        )
        entries = sparse.coo_array(charges[1:])
        new_columns = sparse.csc_array(
            (entries.data, (entries.row + len(instance.rows[1]), entries.col)),
            shape=(model.matrix.shape[0], added),
        )
        widened = Matrices(
            gain=np.concatenate([model.gain, charges[0]]),
            offset=model.offset,
            lower=np.concatenate([model.lower, np.zeros(added)]),
            upper=np.concatenate([model.upper, most_trips, np.ones(len(awkward))]),
            matrix=sparse.hstack([model.matrix, new_columns], format="csc"),
            row_lower=model.row_lower,
            row_upper=model.row_upper,
            is_integer=np.concatenate([model.is_integer, np.ones(added, bool)]),
        )
        counted = np.concatenate([shipments, shipments[awkward]])
        return replace(program, matrices=_with_rows(widened, rows), counted=counted)


def _above(upper: sparse.csc_array, lower: Floats) -> sparse.csc_array:
    """The two stacked, and as wide as `lower`. SciPy's own stacking takes longer than a warm LP."""
    height, width = upper.shape[0], lower.shape[1]
    starts = np.append(upper.indptr, np.full(width - upper.shape[1], upper.nnz))
    columns, rows = np.nonzero(lower.T)
    column_ends = starts[columns + 1]
    values = np.insert(upper.data, column_ends, lower[rows, columns])
    indices = np.insert(upper.indices, column_ends, height + rows)
    starts = starts + np.searchsorted(columns, np.arange(width + 1))
    return sparse.csc_array((values, indices, starts), shape=(height + len(lower), width))


def _pairs(first: Indices, a: float, second: Indices, b: Floats, width: int) -> sparse.csr_array:
    """One row per pair of columns: a × first + b × second."""
    count = len(first)
    values, columns = np.column_stack([np.full(count, a), b]), np.column_stack([first, second])
    starts = np.arange(0, 2 * count + 1, 2)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(count, width))


def _with_rows(model: Matrices, rows: sparse.csr_array) -> Matrices:
    count = rows.shape[0]
    return replace(
        model,
        matrix=sparse.vstack([model.matrix, rows.tocsc()], format="csc"),
        row_lower=np.concatenate([model.row_lower, np.full(count, -np.inf)]),
        row_upper=np.concatenate([model.row_upper, np.zeros(count)]),
    )
