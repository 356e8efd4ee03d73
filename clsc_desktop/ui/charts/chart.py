"""What every chart has: a title, a legend, values on hover, and Copy and Save as picture."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPainter,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QMenu, QToolTip

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.files import replacing
from clsc_desktop.ui import formats
from clsc_desktop.ui.theme import CENTRED, LEFT, Look, current_look
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.window.file_dialogs import FileDialogs

_PICTURE_SCALE, _LABEL_OVERHANG, _LABEL_GAP = 2, 22, 12
_REACH = 16  # Pixels within which the pointer counts as on a point.


class Canvas(pg.GraphicsWidget):
    """A cell of the chart's layout that is painted in pixels."""

    def __init__(self, painting: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._painting = painting

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painting(painter)


class NumberAxis(pg.AxisItem):
    def boundingRect(self) -> QRectF:
        """A label that reaches beyond this is dropped, as those at the ends would be."""
        margin = _LABEL_OVERHANG if self.orientation == "bottom" else 0
        return QRectF(super().boundingRect()).adjusted(-margin, 0, margin, 0)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:  # noqa: N803
        """The library's own choice takes no account of how wide the numbers are."""
        levels: list[tuple[float, float]] = super().tickSpacing(minVal, maxVal, size)
        if self.orientation != "bottom" or not levels or size <= 0:
            return levels
        metrics, decade = QFontMetricsF(self.font()), 10.0 ** math.floor(math.log10(levels[0][0]))
        for spacing in (n * decade for n in (1, 2, 2.5, 5, 10, 20, 50)):
            labels = self.tickStrings([minVal, maxVal], 1, spacing)
            needed = max(map(metrics.horizontalAdvance, labels)) + _LABEL_GAP
            if spacing >= levels[0][0] and spacing / abs(maxVal - minVal) * size > needed:
                break
        return [(spacing, 0.0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        largest = max(map(abs, values), default=0.0)
        size, suffix = (1e6, " M") if largest >= 1e6 and spacing >= 1e4 else (1.0, "")
        if largest >= 1e9 and spacing >= 1e7:
            size, suffix = 1e9, " bn"
        step = spacing / size
        decimals = next((n for n in range(6) if round(step, n) == round(step, 6)), 6)
        return [formats.number(v / size, decimals) + suffix if v else "0" for v in values]


class Chart(pg.GraphicsLayoutWidget):
    """Subclasses implement `draw`, which runs again whenever the size or the look changes."""

    def __init__(self, title: str) -> None:
        self._is_ready = False
        super().__init__()
        self.title = title
        self.fixed_look: Look | None = None
        self.legend: Mapping[str, str] = {}  # A colour, or a glyph, for each entry.
        self._legend_places: list[tuple[QPointF, str, str]] = []
        self._header = Canvas(self._paint_header)
        self.addItem(self._header, 0, 0)
        self.ci.setContentsMargins(12, 8, 12, 6)
        self.setMinimumSize(220, 140)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._click)
        self._is_ready = True

    @property
    def look(self) -> Look:
        return self.fixed_look or current_look()

    def draw(self) -> None:
        raise NotImplementedError

    def text_at(self, point: QPointF) -> str:
        """What to show on hover at a point of the scene."""
        return ""

    def clicked_at(self, point: QPointF) -> None:
        pass

    def redraw(self) -> None:
        self.setBackground(self.look.surface)
        self.draw()
        self.setAccessibleName(self.title)
        self._lay_out_header()

    def elided(self, text: str, width: float) -> str:
        return QFontMetricsF(self.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, width)

    def text_width(self, text: str) -> float:
        return QFontMetricsF(self.font()).horizontalAdvance(text)

    def render_to(self, painter: QPainter, target: QRectF) -> None:
        painter.fillRect(target, QColor(self.look.surface))
        self.scene().prepareForPaint()
        self.scene().render(painter, target, self.ci.geometry())

    def picture(self) -> QImage:
        size = self.ci.geometry().size().toSize() * _PICTURE_SCALE
        image = QImage(size, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.render_to(painter, QRectF(image.rect()))
        return image

    def save_picture(self, path: Path) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":  # pyqtgraph's own SVG exporter raises.
            drawing, area = QSvgGenerator(), self.ci.geometry()
            drawing.setOutputDevice(buffer)
            drawing.setResolution(self.logicalDpiX())
            drawing.setSize(area.size().toSize())
            drawing.setViewBox(area)
            with QPainter(drawing) as painter:
                self.render_to(painter, area)
        else:
            self.picture().save(buffer, "PNG")  # type: ignore[call-overload]
        with replacing(path) as stream:
            stream.write(buffer.data().data())

    def sizeHint(self) -> QSize:
        return QSize(400, 240)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction("&Copy", lambda: QGuiApplication.clipboard().setImage(self.picture()))
        menu.addAction("&Save as picture…", self._ask_and_save)
        menu.exec(event.globalPos())
        menu.deleteLater()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._is_ready and event is not None:
            self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._is_ready and event.type() == QEvent.Type.StyleChange:
            self.redraw()

    def _ask_and_save(self) -> None:
        kinds = ("PNG picture", ".png"), ("SVG drawing", ".svg")
        if path := FileDialogs.around(self).new_file("Save as picture", "chart", *kinds):
            try:
                self.save_picture(path)
            except InputError as error:
                dialogs.tell(self, "Save as picture", str(error))

    def _hover(self, point: QPointF) -> None:
        where = self.mapToGlobal(self.mapFromScene(point))
        QToolTip.showText(where, formats.tooltip(self.text_at(point)), self)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.clicked_at(event.scenePos())

    def _lay_out_header(self) -> None:
        line, width = self.fontMetrics().height() + 3, self.ci.geometry().width() - 24
        x, y, self._legend_places = 0.0, line + 3.0, []
        for name, mark in self.legend.items():
            text = self.elided(name, 220)
            needed = self.text_width(text) + 30
            if x and x + needed > width:
                x, y = 0.0, y + line
            self._legend_places.append((QPointF(x, y), text, mark))
            x += needed
        self._header.setFixedHeight(y + line if self.legend else y)
        self._header.update()

    def _paint_header(self, painter: QPainter) -> None:
        line = self.fontMetrics().height() + 3
        width = self._header.width()
        bold = QFont(self.font())
        bold.setWeight(QFont.Weight.DemiBold)
        painter.setFont(bold)
        painter.setPen(QColor(self.look.text))
        title = QFontMetricsF(bold).elidedText(self.title, Qt.TextElideMode.ElideRight, width)
        painter.drawText(QRectF(0, 0, width, line), LEFT, title)
        painter.setFont(self.font())
        painter.setPen(QColor(self.look.muted))
        for place, text, mark in self._legend_places:
            if mark.startswith("#"):
                painter.fillRect(QRectF(place.x(), place.y() + line / 2 - 5, 10, 10), QColor(mark))
            else:
                painter.drawText(QRectF(place.x() - 2, place.y(), 14, line), CENTRED, mark)
            painter.drawText(QRectF(place.x() + 15, place.y(), width, line), LEFT, text)


class PlotChart(Chart):
    """A chart with axes."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._axes_style: object = None
        axes = {side: NumberAxis(side) for side in ("left", "bottom", "right")}
        self.plot = plot = self.addPlot(1, 0, axisItems=axes, enableMenu=False)
        plot.hideButtons()
        plot.hideAxis("right")
        plot.setMouseEnabled(False, False)
        plot.disableAutoRange()
        for axis in axes.values():
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickLength=0, tickTextOffset=6)
            axis.setZValue(-1000)

    def style_axes(self, **labels: str) -> None:
        if self._axes_style == (self.look, labels):  # Setting it again costs a slider its pace.
            return
        self._axes_style = (self.look, labels)
        for side in ("left", "bottom", "right"):
            axis = self.plot.getAxis(side)
            axis.setPen(self.look.line)
            axis.setTickPen(self.look.line)
            axis.setTextPen(self.look.muted if side in labels else self.look.text)
            if side in labels:
                axis.setLabel(formats.tooltip(labels[side])[4:-5], color=self.look.muted)
                axis.setGrid(255)

    def add_points(self, xs: Sequence[float], ys: Sequence[float], **style: object) -> None:
        self.plot.addItem(pg.ScatterPlotItem(xs, ys, useCache=False, **style))

    def nearest(self, point: QPointF, spots: Mapping[int, QPointF]) -> int | None:
        """The spot under a point of the scene, if any."""
        distances = {
            number: (self.plot.vb.mapViewToScene(spot) - point).manhattanLength()
            for number, spot in spots.items()
        }
        near = (number for number, distance in distances.items() if distance < _REACH)
        return min(near, key=distances.__getitem__, default=None)
