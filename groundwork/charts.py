"""Bar charts as rows of text beside a small SVG, so that they reflow, print and read aloud."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Bar:
    """Percentages of the chart's width."""

    x: str
    width: str


class Scale:
    """Spans zero and all the given values."""

    def __init__(self, values: Iterable[Decimal]) -> None:
        points = [Decimal(0), *values]
        self._low = min(points)
        self._span = (max(points) - self._low) or Decimal(1)

    def at(self, value: Decimal) -> str:
        return self._percent(value - self._low)

    def bar(self, start: Decimal, end: Decimal) -> Bar:
        return Bar(self.at(min(start, end)), self._percent(abs(end - start)))

    def _percent(self, length: Decimal) -> str:
        return f"{100 * length / self._span:.2f}%"
