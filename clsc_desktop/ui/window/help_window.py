"""The manual under F1, and the About box."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTextBrowser, QWidget

from clsc_desktop import __version__
from clsc_desktop.storage.bundled import MANUAL, RESOURCES
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.widgets import Label, Rail, button

CITATION = (
    "Çalık, Yapıcı Pehlivan, Paksoy and Weber (2018), A Novel "
    "Interactive Fuzzy Programming Approach "
    "for Optimization of Allied Closed-Loop Supply Chains, International Journal of Computational "
    "Intelligence Systems 11(1) 672–691, doi 10.2991/ijcis.11.1.52."
)
CHAPTERS = {
    "tutorial": "Tutorial",
    "window": "The window",
    "files": "Files and import",
    "merging": "Several companies",
    "workbook": "Workbook reference",
    "model": "Model and methods",
    "cli": "Command line, Python",
    "install": "Installing",
    "solver": "The solver",
    "speed": "Speed",
    "architecture": "Architecture",
}
_PICTURE_WIDTH = 720


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Pictures are scaled here, since Qt's own scaling makes their text unreadable."""
        picture, ratio = QImage(str(MANUAL / QUrl(name).path())), self.devicePixelRatio()
        smooth = Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
        picture.setDevicePixelRatio(ratio)
        return picture


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("CLSC Desktop manual")
        self.resize(1020, 660)
        self.browser = _Browser(openLinks=False)
        self.chapters = Rail("Chapters", CHAPTERS.values(), 190, 30)
        self.browser.anchorClicked.connect(self._follow)
        self.chapters.currentRowChanged.connect(lambda at: self._load(list(CHAPTERS)[at]))
        self.setLayout(row(self.chapters, self.browser, margins=(10, 10, 10, 10)))

    def open_at(self, chapter: str, heading: str = "") -> None:
        self.show()
        self.raise_()
        self.chapters.setCurrentRow(list(CHAPTERS).index(chapter))
        document = self.browser.document()
        blocks = map(document.findBlockByNumber, range(document.blockCount()))
        wanted = heading.casefold().replace("-", " ")
        for block in blocks:
            text = block.text().casefold().replace("-", " ")
            if block.blockFormat().headingLevel() and text == wanted:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(int(top))
                self.browser.setTextCursor(QTextCursor(block))
                return

    def _load(self, chapter: str) -> None:
        self.browser.setMarkdown((MANUAL / f"{chapter}.md").read_text(encoding="utf-8"))
        document = self.browser.document()
        document.setDocumentMargin(18)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                frame.setFormat(style)

    def _follow(self, link: QUrl) -> None:
        chapter = link.fileName().removesuffix(".md") or list(CHAPTERS)[self.chapters.currentRow()]
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif chapter in CHAPTERS:
            self.open_at(chapter, link.fragment())


class AboutBox(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About CLSC Desktop")
        self.resize(680, 520)
        files = sorted((RESOURCES / "licences").glob("*.txt"))
        self.licences = QPlainTextEdit(readOnly=True)
        self.licences.setPlainText("\n\n".join(file.read_text(encoding="utf-8") for file in files))
        layout = column(
            Label(f"CLSC Desktop {__version__}", "title"),
            Label(f"The method is that of {CITATION}"),
            Label("What it is built on", "heading"),
            self.licences,
            row(None, button("Close", self.accept)),
            margins=(16, 16, 16, 16),
        )
        self.setLayout(layout)
