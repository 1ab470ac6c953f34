"""What a chapter puts on its page: prose, findings, tables, figures and the scorecard."""

from fiscalbook._base.messages import progress
from fiscalbook._base.project import book_file
from fiscalbook._base.words import listed
from fiscalbook.report._check import check
from fiscalbook.report._dial import dial
from fiscalbook.report._figures import COLOURS, figure, panels, plot_response, plot_series, shade
from fiscalbook.report._findings import finding
from fiscalbook.report._lesson import lesson
from fiscalbook.report._names import literal
from fiscalbook.report._page import Page
from fiscalbook.report._plots import responses, series
from fiscalbook.report._robustness import specification_curve
from fiscalbook.report._scorecard import Scorecard
from fiscalbook.report._solution import register as _register
from fiscalbook.report._tables import table
from fiscalbook.report._top import first_screen
from fiscalbook.report.results import multipliers
from fiscalbook.report.text import interval, number, say

__all__ = [
    "COLOURS",
    "Page",
    "Scorecard",
    "book_file",
    "check",
    "dial",
    "figure",
    "finding",
    "first_screen",
    "interval",
    "lesson",
    "listed",
    "literal",
    "multipliers",
    "number",
    "panels",
    "plot_response",
    "plot_series",
    "progress",
    "responses",
    "say",
    "series",
    "shade",
    "specification_curve",
    "table",
]

_register()
