"""The pages of one study, each under the same lines of context and warning."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlreserve.aliases import Table
from xlreserve.workbooks.page import STANDARD, Page
from xlreserve.workbooks.study import Study
from xlreserve.workbooks.terms import DEFAULT, Term, as_text, derive, join, prefixed
from xlreserve.workbooks.workings import NOT_LOADED, Workings

OVERFLOW = "Do not use these figures: the Triangle sheet has data outside its yellow cells."
WARNINGS = "Warnings about the data or the model: "
SEPARATOR = "   |   "


@dataclass(frozen=True)
class Binder:
    work: Workings
    study: Study
    subtitle: Term
    alert: Term

    def page(
        self,
        name: str,
        title: str = "",
        widths: Sequence[int] = STANDARD,
        printed_columns: int | None = None,
    ) -> Page:
        page = Page(self.work, name, title or name, widths, printed_columns)
        self.head(page)
        return page

    def head(self, page: Page) -> None:
        page.banner(self.subtitle, self.alert)


def bind(
    work: Workings,
    study: Study,
    about: Term,
    overflows: Term | None = None,
    where: str = "See the Checks sheet.",
) -> Binder:
    """`about` names the portfolio, and `where` says where the warnings are listed."""
    choices = {"Model": study.model, "Method": study.method}
    if not isinstance(study.rate.value, list):
        choices["Rate"] = study.rate
    choices |= {"Volatility": study.volatility, "Options": study.options}
    parts = [prefixed(f"{SEPARATOR}{k}: ", term) for k, term in choices.items() if term != DEFAULT]
    subtitle = derive('IFERROR({},"")', str, join(about, *parts))
    alert = _alert(work, study.ask("CHECK"), where)
    if overflows:
        alert = derive("IF({},{},{})", lambda on, a, b: a if on else b, overflows, OVERFLOW, alert)
    cells = [work.add("Banner", term, array=False).term for term in (subtitle, alert)]
    return Binder(work, study, *cells)


def count_warnings(checks: Table) -> int:
    return sum(row[0] == "Warning" for row in checks)


def _alert(work: Workings, checks: Term, where: str) -> Term:
    """The reason why the triangle or the model is refused, or else the number of warnings."""
    rows = checks.value or []
    errors = [row[2] for row in rows if row[0] == "Error"]
    error = Term(f'IFERROR(VLOOKUP("Error",{checks.text},3,FALSE),"")', errors[0] if errors else "")
    warnings = Term(f'SUM((INDEX({checks.text},0,1)="Warning")*1)', count_warnings(rows))
    broken = f"Not available. Look at the inputs. If they are sound: {NOT_LOADED}"
    return derive(
        'IFERROR(IF({0}<>"",{0},IF({1}>0,{2}&{1}&". "&{3},"")),{4})',
        lambda text, count, start, end, _: (
            text or (f"{start}{as_text(count)}. {end}" if count else "")
        ),
        work.add("Error", error).term,
        work.add("Warnings", warnings).term,
        WARNINGS,
        where,
        broken,
    )
