"""Writes the PDF, in this process or in one of its own."""

import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QMarginsF
from PySide6.QtGui import QGuiApplication, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.problems import InputError
from clsc_desktop.jobs import process
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.files import refuse_unwritable, replacing
from clsc_desktop.ui.pdf import company_pages, report
from clsc_desktop.ui.pdf.pages import Pages


def export_pdf_aside(contents: Contents, path: Path) -> None:
    """Charts are widgets, and widgets are bound to the window's thread. So this takes a process."""
    refuse_unwritable(path)
    with ProcessPoolExecutor(1, multiprocessing.get_context(process.START_METHOD)) as pool:
        try:
            pool.submit(export_pdf, contents, path, QLocale().name()).result()
        except BrokenProcessPool as error:
            message = "Writing the PDF ended unexpectedly, perhaps for lack of memory."
            remedy = "Try again, or export to Excel."
            raise InputError.single("file_error", message, remedy) from error


def export_pdf(contents: Contents, path: Path, locale: str = "") -> None:
    if QApplication.instance() is None:
        if sys.platform == "linux":  # Elsewhere that platform has no fonts, and none is needed.
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["clsc"])
    if locale:
        QLocale.setDefault(QLocale(locale))
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(contents.tables.settings["name"])
    writer.setCreator("CLSC Desktop")
    # At the screen's resolution, text keeps the size that the charts were laid out for.
    writer.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
    size, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(32, 28, 32, 22)
    writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, margins))
    result = contents.result
    footer = [result.describe(), result.quality] if result else []
    with QPainter(writer) as painter:
        pages = Pages(writer, painter, footer)
        if own := contents.company_report:
            company_pages.write(pages, own)
        else:
            pages.notice = contents.confidentiality
            report.write(pages, contents)
    with replacing(path) as stream:
        stream.write(buffer.data().data())
