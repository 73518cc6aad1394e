"""What is wrong with a file or a typed value, kept as data until the reader's language is known."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from tables.limits import MAX_PROBLEMS

EXCERPT_LENGTH = 60


def gettext_noop(message: str) -> str:
    """Mark a message for extraction, without depending on Django."""
    return message


def identity(message: str) -> str:
    return message


def excerpt(text: str) -> str:
    """The start of some input, fit to be quoted in a message and stored."""
    start = " ".join(text[: EXCERPT_LENGTH + 1].split())
    shown = "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in start)
    return shown[:EXCERPT_LENGTH] + "…" if len(text) > EXCERPT_LENGTH else shown


@dataclass(frozen=True)
class Problem:
    """An English template, its parameters, and where in the file it applies.

    `row` counts as a spreadsheet does. `column` is the file's own heading, or a letter where
    there is none. `sheet` is set only for a workbook of several sheets.
    """

    template: str
    params: Mapping[str, str | int] = field(default_factory=dict, hash=False)
    row: int | None = None
    column: str | None = None
    sheet: str | None = None

    def at(self, *, row: int | None, column: str | None, sheet: str | None) -> "Problem":
        return replace(self, row=row, column=column, sheet=sheet)

    def render(self, translate: Callable[[str], str] = identity) -> str:
        sentence = translate(self.template) % self.params
        frame = self._frame()
        if frame is None:
            return sentence
        place = {"sheet": self.sheet, "row": self.row, "column": self.column}
        return translate(frame) % {**place, "problem": sentence}

    def _frame(self) -> str | None:
        match self.sheet is not None, self.row is not None, self.column is not None:
            case True, True, True:
                return gettext_noop(
                    "Sheet “%(sheet)s”, row %(row)s, column “%(column)s”: %(problem)s"
                )
            case True, True, False:
                return gettext_noop("Sheet “%(sheet)s”, row %(row)s: %(problem)s")
            case True, False, True:
                return gettext_noop("Sheet “%(sheet)s”, column “%(column)s”: %(problem)s")
            case True, False, False:
                return gettext_noop("Sheet “%(sheet)s”: %(problem)s")
            case False, True, True:
                return gettext_noop("Row %(row)s, column “%(column)s”: %(problem)s")
            case False, True, False:
                return gettext_noop("Row %(row)s: %(problem)s")
            case False, False, True:
                return gettext_noop("Column “%(column)s”: %(problem)s")
        return None


class Unreadable(ValueError):
    """The input is refused, for the reasons in `problems`."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return " ".join(problem.render() for problem in self.problems)

    @classmethod
    def because(cls, template: str, **params: str | int) -> "Unreadable":
        return cls([Problem(template, params)])


class Findings:
    """Gathers the errors and warnings of one file, so that all can be mended in one go."""

    def __init__(self) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def error(self, problem: Problem) -> None:
        if len(self.errors) == MAX_PROBLEMS:
            more = gettext_noop(
                "Checking stopped after %(count)s errors. Correct them and load the file again."
            )
            raise Unreadable([*self.errors, Problem(more, {"count": MAX_PROBLEMS})])
        self.errors.append(problem)

    def warn(self, problem: Problem) -> None:
        if len(self.warnings) < MAX_PROBLEMS:
            self.warnings.append(problem)
        elif len(self.warnings) == MAX_PROBLEMS:
            more = gettext_noop("Only the first %(count)s warnings are listed.")
            self.warnings.append(Problem(more, {"count": MAX_PROBLEMS}))

    def raise_errors(self) -> None:
        if self.errors:
            raise Unreadable(self.errors)
