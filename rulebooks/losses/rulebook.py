"""What the site needs to know of a rulebook, so that it has no code for any one of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from rulebooks.fields import Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Tier
from rulebooks.losses.inputs import Input

Record = Mapping[str, Any]


@dataclass(frozen=True)
class Rulebook:
    """`callable_tiers` have to be called and paid in; the other `member_tiers` are held already.

    `arrange` makes the rulebook's file from the site's document with the inputs merged into it.
    """

    name: str
    title: str
    allocate: Callable[[Field], Allocation]
    arrange: Callable[[Record], Record]
    recovery_order: Literal["shch", "lch"]
    member_tiers: tuple[Tier, ...] = ()
    callable_tiers: tuple[Tier, ...] = ()
    case_inputs: tuple[Input, ...] = ()
    member_inputs: tuple[Input, ...] = ()
    portfolio_inputs: tuple[Input, ...] = ()

    @property
    def pools_by_own_risk(self) -> bool:
        """Whether a member's pool follows its own risks, and not the portfolio's."""
        return any(each.key == "risks" for each in self.member_inputs)

    def document(
        self,
        base: Record,
        case_inputs: Record,
        member_inputs: Mapping[str, Record],
        portfolio_inputs: Mapping[str, Record],
    ) -> dict[str, Any]:
        """This rulebook's file. Members' and portfolios' inputs go by id, and then by key.

        `base` has the shape of a `shch-auction` file, in which a portfolio may also have
        `market_loss`: the part of its loss that does not arise from its sale, negative for a gain.
        """
        case = _merged(base, self.case_inputs, case_inputs)
        for name, declared, given in (
            ("members", self.member_inputs, member_inputs),
            ("portfolios", self.portfolio_inputs, portfolio_inputs),
        ):
            case[name] = [_merged(row, declared, given.get(row["id"], {})) for row in base[name]]
        return {"rulebook": self.name, **self.arrange(case)}


def only(record: Record, *names: str) -> dict[str, Any]:
    return {name: record[name] for name in names if name in record}


def _merged(record: Record, declared: Iterable[Input], given: Record) -> dict[str, Any]:
    values = {each.key: each.read(given.get(each.key)) for each in declared}
    return {**record, **{key: value for key, value in values.items() if value is not None}}
