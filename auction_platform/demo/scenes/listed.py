"""A commodity default that is nearly closed out, and a futures day with a call that was missed."""

from datetime import timedelta
from decimal import Decimal
from itertools import count

from django.utils import timezone

from auction_platform.demo.cast import MILLION, approve, open_case, person
from cases import services as cases
from groundwork.calendar import is_business_day
from members import roster
from members.models import ClearingService, ListedProduct, Member
from proceedings.forced import files, liquidating, positions, settling
from proceedings.futures import clearing
from proceedings.futures.files import LAYOUTS

FUTURES_DAY = {
    "contracts": LAYOUTS["contracts"].examples,
    "accounts": (
        "TEAPOT,other,1400000,3500000,0,,,120,,,,no",
        "KITE,ff,2600000,1400000,0,,,80,,,,no",
        "WALNUT,other,600000,4900000,0,,,200,,,,no",
    ),
    "positions": ("TEAPOT,cu2703,0,100", "KITE,cu2703,0,40", "WALNUT,cu2703,140,0"),
    "trades": ("WALNUT,cu2703,sell,close,10,68000", "TEAPOT,cu2703,buy,close,10,68000"),
    "collateral": ("TEAPOT,warrant,cu,25,,80",),
}


def seed() -> None:
    _commodity_default()
    earlier = (timezone.localdate() - timedelta(days=back) for back in count(1))
    day = clearing.upload_day(
        actor=person("staff1"),
        service=_service("METALS", "Metal futures", "金属期货", ListedProduct.FUTURES),
        date=next(filter(is_business_day, earlier)),
        calls_due_at=timezone.now().replace(minute=0, second=0, microsecond=0),
        **{name: LAYOUTS[name].write(rows) for name, rows in FUTURES_DAY.items()},
    )
    reason = "The calls went out that evening. / 追加保证金通知已于当晚发出。"
    approve(clearing.propose_publishing(actor=person("staff1"), day=day, reason=reason))


def _service(code: str, name: str, name_zh: str, product: str, *more: str) -> ClearingService:
    staff = person("staff1")
    service = roster.add_service(
        actor=staff, code=code, name=name, name_zh=name_zh, product=product
    )
    for member in Member.objects.filter(code__in=("TEAPOT", "KITE", "WALNUT", *more)):
        amounts = {"fund": MILLION, "supplementary": MILLION}
        roster.set_contribution(actor=staff, member=member, service=service, **amounts)
    return service


def _commodity_default() -> None:
    """Twenty lots stay open, for a visitor to close. That starts the loss allocation."""
    staff, today = person("staff1"), timezone.localdate()
    failed = roster.add_member(
        actor=staff, code="ANCHOR", name="Cork Anchor Trading", name_zh="软木锚贸易"
    )
    service = _service(
        "GOODS", "Commodity swaps", "大宗商品掉期", ListedProduct.COMMODITY, "ANCHOR"
    )
    case = open_case(service, failed)
    resources = {"house_margin": 2, "disclosed_reserve": 10, "first_tranche": 1}
    cases.record_resources(actor=staff, case=case, **{k: v * MILLION for k, v in resources.items()})
    held = files.POSITIONS.write(["ORE-2703,house,long,200,500,820"])
    [position] = positions.load_positions(actor=staff, case=case, file=held)
    tomorrow = timezone.now().replace(minute=0, second=0, microsecond=0) + timedelta(days=1)
    reason = "The best bid, less twice the spread. / 最优买价减去两倍买卖价差。"
    approve(
        liquidating.propose_order(
            actor=staff, position=position, lots=150, limit="770", until=tomorrow, reason=reason
        )
    )
    fills = [
        f"F0001,{today},ORE-2703,house,sell,70,782",
        f"F0002,{today},ORE-2703,house,sell,40,771.5",
    ]
    liquidating.load_fills(actor=staff, case=case, file=files.FILLS.write(fills))
    trades = (
        f"TEAPOT,,ORE-2703,{today},sell,15,815",
        f"KITE,C17,ORE-2703,{today},sell,10,801",
        f"WALNUT,,ORE-2703,{today},sell,65,760",
    )
    approve(
        settling.propose_forced_settlement(
            actor=staff,
            position=position,
            price="768",
            previous_price="790",
            file=files.TRADES.write(trades),
            order_cancelled=True,
            reason="No buyer within the limit. / 限价内已无买方。",
        )
    )
    approve(
        settling.propose_delivery_distribution(
            actor=staff,
            position=position,
            lots=30,
            price="768",
            previous_price="768",
            margin=Decimal(80_000),
            rate="10",
            file=files.HOLDINGS.write(["WALNUT,,50"]),
            due_at=tomorrow,
            reason="It cannot pay for the goods. / 无力支付货款。",
        )
    )
