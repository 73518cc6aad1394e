"""What became of a case's portfolios, as the loss allocation needs it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from bidding.models import Award, CloseOut, Lot, OverlookedBid, RankedBid
from cases.models import ZERO, Case
from groundwork.slots import Slot
from members.models import Product
from portfolios.models import Portfolio
from portfolios.pools import LEAST_RISK, Pools
from rulebooks.pools import incentive_pools
from rulebooks.portfolio_losses import Sale, portfolio_losses


@dataclass(frozen=True)
class Part:
    """What one round sold of a portfolio, or what was closed out, or what is still held.

    `portfolio` is None for an account's bare debt, and for listed positions. Prices are as bid,
    and `bids` has each surviving member's best, by account number. In a lot that sold in parts,
    the winning price is the marginal one.
    """

    id: str
    portfolio: Portfolio | None
    account: str
    risk: Decimal = LEAST_RISK
    volume: int = 1
    settled_value: Decimal = ZERO
    value: Decimal = ZERO
    proceeds: Decimal = ZERO
    costs: Decimal = ZERO
    loss: Decimal = ZERO
    estimated: bool = False
    closed_out: bool = False
    winning_price: Decimal | None = None
    bids: Mapping[str, Decimal] = field(default_factory=dict)
    winners: frozenset[str] = frozenset()

    @property
    def client(self) -> str:
        return self.portfolio.client if self.portfolio else ""

    @property
    def debtor(self) -> str:
        """A named client takes no share of what the account as a whole failed to pay."""
        return f"{self.account} {self.client}" if self.client else self.account

    @property
    def unpaid(self) -> Decimal:
        """Its share of what its account failed to pay, less what the account is owed."""
        return self.loss - (self.settled_value - self.proceeds + self.costs)

    def score(self, price: Decimal) -> Decimal:
        """A price turned so that higher is better, as the rulebooks have it."""
        return ZERO - price if self.portfolio and self.portfolio.lowest_wins else price

    @property
    def scored_bids(self) -> dict[str, Decimal]:
        return {code: self.score(price) for code, price in self.bids.items()}


@dataclass(frozen=True)
class Result:
    parts: list[Part]
    # What the defaulter's collateral has brought, by account. It adds to that account's margin.
    collateral_proceeds: Mapping[str, Decimal]


# Positions that an app above disposes of without an auction, each with its own loss.
UNAUCTIONED: Slot[[Case], Part] = Slot()


def result_of(case: Case, *, supposed: Mapping[str, Decimal] | None = None) -> Result:
    """Only the bids of decided lots go in.

    What is still held keeps its share of every pool. It is counted at its latest value, or at the
    amount `supposed` for its portfolio's name, and with no bids: all members then share alike.
    An amount supposed for collateral adds to its account's proceeds.
    """
    case.refresh_from_db(fields=["house_proceeds", "client_proceeds"])
    pools, record = Pools(case), _Record(case)
    parts = [
        _priced(part, supposed or {})
        for portfolio in pools.portfolios
        for part in _apportioned(portfolio, list(record.parts_of(portfolio)))
    ]
    parts += [Part(name, None, account) for name, account in pools.bare_accounts.items()]
    sales = [
        Sale(part.id, part.debtor, part.risk, part.settled_value, part.proceeds, part.costs)
        for part in parts
    ]
    losses = portfolio_losses(sales, case.net_unpaid)
    parts = [replace(part, loss=losses[part.id]) for part in parts]
    proceeds = dict(case.collateral_proceeds)
    if supposed:
        for bond in case.portfolios.filter(product=Product.COLLATERAL, name__in=supposed):
            proceeds[bond.account] += supposed[bond.name]
    return Result([*UNAUCTIONED.gather(case), *parts], proceeds)


def _priced(part: Part, supposed: Mapping[str, Decimal]) -> Part:
    if not part.estimated:
        return part
    return replace(part, proceeds=supposed.get(str(part.portfolio), part.value))


def _apportioned(portfolio: Portfolio, parts: list[Part]) -> Iterator[Part]:
    """Each part takes its share of the portfolio's figures, by volume."""
    volumes = {part.id: Decimal(part.volume) for part in parts}

    def share(amount: Decimal, part: Part) -> Decimal:
        return ZERO + incentive_pools(abs(amount), volumes)[part.id].copy_sign(amount)

    for part in parts:
        yield replace(
            part,
            id=part.id if len(parts) > 1 else portfolio.name,
            risk=max(share(portfolio.valuation.risk, part), LEAST_RISK),
            settled_value=share(portfolio.settled_value, part),
            value=share(portfolio.valuation.value, part),
            costs=share(portfolio.costs, part),
        )


def _plain(price: Decimal) -> Decimal:
    """Without the zeros that the column adds beyond the fen."""
    return short if (short := price.quantize(ZERO)) == price else price


class _Record:
    """A case's decided lots, awards and close-outs, read in a few queries."""

    def __init__(self, case: Case) -> None:
        decided = Lot.objects.filter(round__case=case).exclude(outcome="")
        self.lots: dict[int, list[Lot]] = defaultdict(list)
        for lot in decided.select_related("round"):
            self.lots[lot.portfolio_id].append(lot)
        self.awards: dict[int, list[Award]] = defaultdict(list)
        awards = Award.objects.filter(lot__in=decided).select_related("ranked", "member", "forfeit")
        for award in awards.order_by("ranked__rank"):
            self.awards[award.lot_id].append(award)
        self.close_outs: dict[int, list[CloseOut]] = defaultdict(list)
        for row in CloseOut.objects.filter(portfolio__case=case):
            self.close_outs[row.portfolio_id].append(row)

        survivors = case.survivors.values("member")
        overlooked = OverlookedBid.objects.filter(lot__in=decided, member__in=survivors)
        ranked = RankedBid.objects.filter(lot__in=decided, bid__member__in=survivors)
        self.bids: dict[int, dict[str, Decimal]] = defaultdict(dict)
        # A later row replaces an earlier one, so a member's best ranked bid comes last.
        for lot_id, code, price in (
            *overlooked.values_list("lot", "member__code", "price"),
            *ranked.order_by("-rank").values_list("lot", "bid__member__code", "price"),
        ):
            self.bids[lot_id][code] = _plain(price)

    def _bids_on(self, lot: Lot) -> dict[str, Decimal]:
        """A winner that did not pay has made no bid."""
        unpaid = {award.member.code for award in self.awards[lot.pk] if hasattr(award, "forfeit")}
        return {code: price for code, price in self.bids[lot.pk].items() if code not in unpaid}

    def parts_of(self, portfolio: Portfolio) -> Iterator[Part]:
        def part(suffix: str, volume: int) -> Part:
            # No portfolio's name has a slash.
            return Part(f"{portfolio.name}/{suffix}", portfolio, portfolio.account, volume=volume)

        left, lots = portfolio.volume or 1, self.lots[portfolio.pk]
        for lot in lots:
            if kept := [award for award in self.awards[lot.pk] if not hasattr(award, "forfeit")]:
                left -= (volume := sum(award.volume for award in kept))
                yield replace(
                    part(f"R{lot.round.number}", volume),
                    proceeds=sum((award.amount for award in kept), ZERO),
                    winning_price=_plain(self.awards[lot.pk][-1].ranked.price),
                    bids=self._bids_on(lot),
                    winners=frozenset(award.member.code for award in kept),
                )
        if closed := self.close_outs[portfolio.pk]:
            left -= (volume := sum(row.volume for row in closed))
            yield replace(
                part("closed", volume),
                proceeds=sum((row.amount for row in closed), ZERO),
                closed_out=True,
                bids=self._bids_on(lots[-1]) if lots else {},
            )
        if left:
            yield replace(part("unsold", left), estimated=True)
