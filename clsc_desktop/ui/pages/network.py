"""The tables, beside a picture of the network or of its recipes."""

from collections import Counter
from functools import cached_property, partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTreeWidget, QTreeWidgetItem

from clsc_desktop.analysis.loops.recipe_graph import Step, recipe_graph
from clsc_desktop.analysis.loops.stages import NOUNS, SOURCE, plural_of
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, items, relevance, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Row, Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.flows.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.charts.recipes.picture import RecipePicture
from clsc_desktop.ui.importing.positions import ask_about_cities, find_positions
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.suggestion import SuggestionPanel
from clsc_desktop.ui.tables.editor import TableEditor
from clsc_desktop.ui.theme import RIGHT, current_look
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.widgets import Label, View, button, toggle

_NARROWEST_PICTURE, _LOW_PICTURE = 250, 235
_MOST_SHRUNK = 0.85  # Steps that would be smaller beside the table go below it.
_OF_STEPS = (schema.RECIPES, schema.PROCESSING, schema.OUTLETS)
_ORDER = list(dict.fromkeys([*schema.COMMON_TABLES, *schema.TABLES.values()]))


class NetworkPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = document = workspace.document
        super().__init__(document.tables_changed, document.problems_changed)
        self._workspace, self._navigation = workspace, navigation
        self._editors: dict[str, TableEditor] = {}
        self._find_positions = partial(find_positions, self, document, workspace.files)
        self._ask_about_cities = partial(ask_about_cities, self, document, workspace.files)
        self._stack = QStackedWidget()
        self._title, self.summary = Label("", "title", wrap=False), Label("", "muted")
        self.map, self.diagram = FlowMap("Sites and lanes"), FlowDiagram("Sites and lanes")
        self.steps = RecipePicture()
        self.steps.step_picked.connect(self._select_step)
        self._pictures = stack(self.map, self.diagram, self.steps)
        for picture in (self.map, self.diagram):
            picture.site_picked.connect(self._select_site)
        self.sheets = _sheet_list()
        self.sheets.currentItemChanged.connect(lambda item, _: self.show_table(_name_of(item)))
        self._picture_switch = toggle("Picture", self._switch_picture, "Show or hide the picture")
        self._picture_switch.setChecked(True)
        self._wants_picture: bool | None = None  # Until the user says, it yields to a wide table.
        self._drawn_from: object = None
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw_picture)
        self._splitter = splitter = QSplitter(childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self._stack)
        splitter.addWidget(self._pictures)
        splitter.setSizes([610, 330])
        importer = button("Import assistant…", lambda: navigation.run("import_assistant"))
        tip = "Find where depots would be nearest to the demand"
        self._suggest = button("Suggest sites", self._show_suggestion, tip=tip)
        self._back = button("Back to the tables", lambda: self.show_table(self.editor.table.name))
        self._tools = panel(row(self._suggest, importer, self._picture_switch))
        heading = row(self._title, (self.summary, 1), self._tools, self._back)
        self.all_tables = toggle("More tables", self.refresh, "Periods, suppliers, stock and more")
        self.notice, self._adopt = Label(), button("", self._give_sites_to_the_chain)
        self._notice = panel(row((self.notice, 1), self._adopt))
        left = column((self.sheets, 1), self.all_tables)
        self._parts = stack(panel(row(left, (splitter, 1))))
        self.setLayout(column(heading, self._notice, (self._parts, 1)))
        document.replaced.connect(self._start_over)
        self._start_over()

    @property
    def editor(self) -> TableEditor:
        return self._editors[_name_of(self.sheets.currentItem())]

    @cached_property
    def suggestion(self) -> SuggestionPanel:
        made = SuggestionPanel(self._workspace, self._navigation)
        self._parts.addWidget(made)
        return made

    def show_table(self, name: str) -> None:
        self._show_part(0)
        if name not in self._editors:
            editor = self._editors[name] = TableEditor(self._document, schema.TABLES[name])
            editor.sites_selected.connect(self._highlight)
            editor.positions_wanted.connect(self._find_positions)
            editor.list.rows.cities_in_doubt.connect(self._ask_about_cities)
            self._stack.addWidget(editor)
        self._stack.setCurrentWidget(self._editors[name])
        self._item(name).setHidden(False)
        self.sheets.setCurrentItem(self._item(name))
        self._title.setText(name)
        self._highlight(set())
        self._redraw.start()

    def go_to(self, place: Place) -> None:
        self.show_table(place.table)
        self.editor.go_to(place)

    def refresh(self) -> None:
        document, look = self._document, current_look()
        found = Counter((p.place.table, p.is_error) for p in document.problems if p.place)
        in_use = {table.name for table in relevance.tables_in_use(document.tables)}
        self.all_tables.setVisible(len(in_use) < len(schema.TABLES))
        self._offer_the_sole_chain()
        self.summary.setText(_summary_of(document.tables))
        for name, rows in document.tables.sheets.items():
            item, errors, warnings = self._item(name), found[name, True], found[name, False]
            is_wanted = name in in_use or errors or warnings or item is self.sheets.currentItem()
            item.setHidden(not (is_wanted or self.all_tables.isChecked()))
            item.setText(1, formats.number(len(rows)) if rows else "")
            item.setText(2, f"✕ {errors}" if errors else f"! {warnings}" if warnings else "")
            tint = QColor(look.error if errors else look.warning) if errors or warnings else None
            item.setData(2, Qt.ItemDataRole.BackgroundRole, tint)
        self._redraw.start()

    def _show_suggestion(self) -> None:
        self._show_part(self._parts.indexOf(self.suggestion))
        self._title.setText("Suggest sites")
        self.suggestion.begin()

    def _show_part(self, number: int) -> None:
        self._parts.setCurrentIndex(number)
        self._tools.setVisible(number == 0)
        self._back.setVisible(number > 0)

    def _offer_the_sole_chain(self) -> None:
        tables = self._document.tables
        rows = roster.shared_by_default(tables) if roster.is_one_company(tables) else []
        self._notice.setVisible(bool(rows))
        if rows:
            names = [str(tables[schema.SITES][row][0]) for row in rows]
            chain = roster.chains_in(tables)[0]
            self.notice.say(
                f"With no chain named, {listed(names, most=3)} would be shared, and belong to a "
                "partner that wants a profit.",
                "warning",
            )
            them = "it" if len(rows) == 1 else "them"
            self._adopt.setText(formats.literal(f"Give {them} to {chain}"))

    def _give_sites_to_the_chain(self) -> None:
        tables = self._document.tables
        owned = editing.with_sole_chain(tables, roster.shared_by_default(tables))
        self._document.edit("Give sites to the chain", tables=owned)

    def _item(self, name: str) -> QTreeWidgetItem:
        item = self.sheets.topLevelItem(_ORDER.index(schema.TABLES[name]))
        assert item is not None
        return item

    def _switch_picture(self) -> None:
        self._wants_picture = self._picture_switch.isChecked()
        self._draw_picture()

    def _share_the_width(self) -> None:
        """The table's figures come before the picture, but for Sites, which the picture is of."""
        view, whole = self.editor.view, self._splitter.width()
        wanted = view.horizontalHeader().length() + view.verticalHeader().width() + 30
        has_steps = self.editor.table in _OF_STEPS
        least = max(_NARROWEST_PICTURE, has_steps * _MOST_SHRUNK * self.steps.wanted_width)
        fits = wanted <= whole - least or self.editor.table is schema.SITES
        is_shown = fits or has_steps if self._wants_picture is None else self._wants_picture
        self._picture_switch.setChecked(is_shown)
        self._pictures.setVisible(is_shown)
        is_below = has_steps and not fits
        way = Qt.Orientation.Vertical if is_below else Qt.Orientation.Horizontal
        if way != self._splitter.orientation():
            self._splitter.setOrientation(way)
            low = [self._splitter.height() - _LOW_PICTURE, _LOW_PICTURE]
            self._splitter.setSizes(low if is_below else [610, 330])
        is_cramped = has_steps and self._splitter.sizes()[1] < self.steps.wanted_width
        if not is_below and wanted <= whole - least:
            if self._splitter.sizes()[0] < wanted or is_cramped:
                self._splitter.setSizes([wanted, whole - wanted])

    def _draw_picture(self) -> None:
        tables = self._document.tables
        if self.editor.table in _OF_STEPS:
            self._draw_steps()
            return
        self._share_the_width()
        lanes = [lane[:2] for lane in tables[schema.LANES]]
        behind = (schema.SITES, schema.CHAINS, schema.RECIPES, schema.PROCESSING, schema.OFFERS)
        sources = [*(tables[t] for t in behind), lanes, relevance.sources_of_returns(tables)]
        if self._picture_switch.isChecked() and sources != self._drawn_from:
            self._drawn_from, flows = sources, FlowScene.of_tables(tables)
            picture = self.map if flows.has_map else self.diagram
            picture.present(flows)
            self._pictures.setCurrentWidget(picture)

    def _draw_steps(self) -> None:
        document = self._document
        is_sound = document.is_checked and document.is_solvable
        network = resolve(document.tables) if is_sound else None
        self.steps.present(recipe_graph(document.tables, network))
        self._drawn_from = None
        self._pictures.setCurrentWidget(self.steps)
        self._share_the_width()

    def _highlight(self, sites: set[str]) -> None:
        self.map.highlight(sites)
        self.diagram.highlight(sites)
        if self.editor.table in _OF_STEPS:
            view, rows = self.editor.list, self._document.tables[self.editor.table]
            numbers = (view.rows.row_number((row, 0)) for row in view.selected_rows)
            lines = (rows[number] for number in numbers if number < len(rows))
            steps = (self._steps_in(self.editor.table, line) for line in lines)
            self.steps.highlight({step for named in steps for step in named})

    def _steps_in(self, table: Table, line: Row) -> dict[Step, str]:
        """Those that a row names, each with its column."""
        cells, steps = dict(zip(table.names, line, strict=True)), {}
        if isinstance(recipe := cells.get("recipe"), str):
            steps[Step(recipe, is_recipe=True)] = "recipe"
        if item := items.item_named(self._document.tables, cells.get("item")):
            steps[Step(item.label)] = "item"
        return steps

    def _select_step(self, name: str, is_recipe: bool) -> None:
        """In the open table if it names the step, and otherwise in Recipes."""
        for table in (self.editor.table, schema.RECIPES):
            for number, line in enumerate(self._document.tables[table]):
                if column := self._steps_in(table, line).get(Step(name, is_recipe)):
                    self.go_to(Place(table.name, number, column))
                    return

    def _select_site(self, name: str) -> None:
        """In the open table if it names the site, and otherwise in Sites."""
        for table in (self.editor.table, schema.SITES):
            for number, line in enumerate(self._document.tables[table]):
                if name in line:
                    self.go_to(Place(table.name, number, table.names[line.index(name)]))
                    return

    def _start_over(self) -> None:
        self.all_tables.setChecked(False)
        self._wants_picture = None
        self.show_table(schema.SITES.name)


def _summary_of(tables: Tables) -> str:
    sources, sites = relevance.sources_of_returns(tables), roster.sites_in(tables)
    counts = Counter(SOURCE if name in sources else site.role for name, site in sites.items())
    words = (
        f"{formats.number(counts[noun])} {noun if counts[noun] == 1 else plural_of(noun)}"
        for noun in NOUNS
        if counts[noun]
    )
    sentence = listed(words, most=len(NOUNS))
    return sentence and f"The network has {sentence}."


def _sheet_list() -> QTreeWidget:
    tree = QTreeWidget(columnCount=3)
    tree.setRootIsDecorated(False)
    tree.setHeaderHidden(True)
    tree.setAccessibleName("Tables")
    tree.setFixedWidth(190)
    for at, width in enumerate((96, 46, 40)):
        tree.setColumnWidth(at, width)
    for table in _ORDER:
        item = QTreeWidgetItem(tree, [f"{table.name} *" if table.required else table.name])
        tip = f"Required. {table.help}" if table.required else table.help
        item.setToolTip(0, formats.tooltip(tip))
        item.setSizeHint(0, tree.fontMetrics().size(0, "M") * 1.65)
        for at in (1, 2):
            item.setTextAlignment(at, RIGHT)
    return tree


def _name_of(item: QTreeWidgetItem | None) -> str:
    assert item is not None
    return item.text(0).removesuffix(" *")
