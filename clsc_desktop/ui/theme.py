"""The light and dark looks, and the colour that each actor keeps everywhere."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

# Okabe and Ito's palette for colour-blind readers, continued with Paul Tol's muted one.
SERIES = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999933", "#8877CC",
    "#44AA99", "#AA4499", "#DDCC77", "#888888",
)  # fmt: skip
# For what is not an actor: tones that differ in lightness too, and that no actor has.
CATEGORIES = (
    "#3D5A80", "#98C1D9", "#5B8E7D", "#BCD39C", "#B56576", "#EAAC8B", "#6D597A", "#C4B5D4",
    "#8C7851", "#D9CBA3", "#7D8590", "#2A9D8F",
)  # fmt: skip

NEUTRAL = "#B8BFC8"  # For the rest, or the whole.
BETTER, WORSE = "#1B9E77", "#E0562D"  # For shading, in either look.

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRED = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Look:
    window: str
    surface: str
    text: str
    muted: str
    line: str
    accent: str
    on_accent: str
    selection: str
    good: str
    warning: str
    error: str
    land: str


LIGHT = Look(
    "#F3F5F7", "#FFFFFF", "#1B2430", "#5F6B7A", "#D9DEE4", "#0F6B5C", "#FFFFFF", "#CDE8E2",
    "#DFF2E6", "#FFF1CC", "#FBDAD7", "#EDEFF1",
)  # fmt: skip
DARK = Look(
    "#171B21", "#20262E", "#E6EAEF", "#9AA6B4", "#38414C", "#4CC2AC", "#0B1F1B", "#25514A",
    "#1D3D2D", "#4A3D17", "#572826", "#2C343E",
)  # fmt: skip

_STYLE = """
QLabel[role="title"] {{ font-size: 17pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-size: 11pt; font-weight: 600; }}
QLabel[role="figure"] {{ font-size: 13pt; font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ background: {good}; border-radius: 5px; }}
QLabel[role="warning"] {{ background: {warning}; border-radius: 5px; }}
QLabel[role="error"] {{ background: {error}; border-radius: 5px; }}
QFrame[role="card"] {{ background: {surface}; border: 1px solid {line}; border-radius: 7px; }}
QPushButton {{ background: {surface}; border: 1px solid {line}; border-radius: 5px;
    padding: 5px 12px; }}
QPushButton:hover, QPushButton:checked {{ background: {selection}; }}
QPushButton:focus {{ border-color: {text}; }}
QPushButton[role="primary"]:enabled {{ background: {accent}; color: {on_accent};
    font-weight: 600; }}
QPushButton[role="link"] {{ border-color: transparent; background: none; color: {accent};
    text-align: left; padding: 3px 2px; }}
QPushButton[role="link"]:focus {{ border-color: {text}; }}
QPushButton:disabled {{ color: {muted}; background: {window}; }}
QListWidget[role="rail"] {{ background: transparent; border: none; outline: none; }}
QListWidget[role="rail"]::item {{ border-radius: 5px; padding-left: 8px; }}
QListWidget[role="rail"]::item:selected {{ background: {selection}; color: {text}; }}
QListWidget[role="rail"]::item:selected:focus {{ border: 1px solid {accent}; }}
QTableView, QTreeView, QGraphicsView, QTextBrowser {{ border: 1px solid {line}; }}
QTableView {{ gridline-color: {line}; }}
QHeaderView::section, QTableCornerButton::section {{ background: {window}; border: none;
    border-right: 1px solid {line}; border-bottom: 1px solid {line}; padding: 3px 6px; }}
QLineEdit {{ background: {surface}; border: 1px solid {line}; padding: 3px; }}
QLineEdit:focus {{ border-color: {accent}; }}
QAbstractSpinBox QLineEdit, QComboBox QLineEdit {{ border: none; padding: 0; }}
QRadioButton::indicator {{ width: 12px; height: 12px; border-radius: 7px; background: {surface};
    border: 1px solid {muted}; }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {accent}; }}
QCheckBox::indicator:unchecked {{ width: 11px; height: 11px; margin: 0 1px 0 0; border-radius: 2px;
    background: {surface}; border: 1px solid {muted}; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{ padding: 6px 11px; margin-bottom: 6px; border-bottom: 2px solid transparent;
    color: {muted}; }}
QTabBar::tab:selected {{ border-color: {accent}; color: {text}; }}
QTabBar::tab:selected:focus {{ background: {selection}; }}
QScrollArea, QScrollArea > QWidget > .QWidget {{ border: none; background: transparent; }}
QToolTip {{ background: {surface}; color: {text}; border: 1px solid {line}; padding: 4px; }}
"""


def current_look() -> Look:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply_theme(name: str) -> None:
    """`name` is "light", "dark" or "system"."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    is_system_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    look = DARK if name == "dark" or (name == "system" and is_system_dark) else LIGHT
    if application.styleSheet() == (style := _STYLE.format(**vars(look))):
        return
    application.setStyleSheet("")  # Widgets under a style sheet keep their old palette.
    application.setStyle("Fusion")
    application.setPalette(_palette(look))
    application.setStyleSheet(style)


def colours_for(names: Iterable[str], palette: tuple[str, ...] = SERIES) -> dict[str, str]:
    return {name: palette[i % len(palette)] for i, name in enumerate(dict.fromkeys(names))}


def translucent(colour: str, opacity: float) -> QColor:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return tint


def shade_of(merit: float) -> QColor:
    """For a cell, from −1 for the worst to +1 for the best."""
    return translucent(BETTER if merit > 0 else WORSE, 0.35 * abs(merit))


def _palette(look: Look) -> QPalette:
    palette, role = QPalette(QColor(look.surface), QColor(look.window)), QPalette.ColorRole
    text = (role.WindowText, role.Text, role.ButtonText)
    for colour, roles in (
        (look.surface, (role.Base, role.ToolTipBase)),
        (look.window, (role.AlternateBase,)),
        (look.text, (*text, role.HighlightedText, role.ToolTipText)),
        (look.muted, (role.PlaceholderText,)),
        (look.selection, (role.Highlight,)),
        (look.accent, (role.Link, role.Accent)),
    ):
        for one in roles:
            palette.setColor(one, QColor(colour))
    for one in text:
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(look.muted))
    return palette
