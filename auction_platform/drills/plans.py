"""Splitting and hedging: the DMG proposes, and an officer approves (Art. 36)."""

from decimal import Decimal

from auction_platform.drills.client import DrillError
from auction_platform.drills.figures import Institution, Portfolio
from auction_platform.drills.steps import Drill
from groundwork.figures import money


def split(drill: Drill, whole: Portfolio, field: str, *parts: Portfolio) -> None:
    plan = drill.dmg.post(
        f"{drill.path_of(whole)}splitting-plans/",
        method="field",
        field=field,
        reason="More members can price the parts than the whole.",
    )
    names = ("value", "risk", "settled_value", "costs")
    figures = [{name: str(getattr(part, name)) for name in names} for part in parts]
    drill.officer.post(f"plans/{plan['id']}/approval/", parts=figures)
    pools = drill.officer.rows(f"{drill.case_path}portfolios/")
    ids = {row["portfolio"]["name"]: row["portfolio"]["id"] for row in pools}
    for part in parts:
        if part.name not in ids:
            raise DrillError(f"The split of {whole.name} has made no {part.name}.")
        drill.portfolio_ids[part] = ids[part.name]
    made = " and ".join(f"{row['name']} ({row['label']})" for row in plan["parts"])
    drill.say(f"On the DMG's plan, {whole.name} is split by {field} into {made}.")


def hedge(
    drill: Drill,
    portfolio: Portfolio,
    trades: bytes,
    *,
    agent: Institution,
    cost: Decimal,
    risk: Decimal,
) -> None:
    """`risk` is what is left with the hedge in."""
    plan = drill.dmg.post(
        f"{drill.path_of(portfolio)}hedging-plans/", reason="Cover the largest open position."
    )
    drill.officer.post(f"plans/{plan['id']}/approval/")
    figures = {"cost": cost, "value": portfolio.value, "risk": risk}
    drill.officer.send(
        "POST",
        f"plans/{plan['id']}/hedges/",
        data={"agent": drill.member_ids[agent]} | {k: str(v) for k, v in figures.items()},
        files={"file": ("hedge.csv", trades)},
    )
    drill.hedging_costs += cost
    drill.say(f"On the DMG's plan, {agent.name} hedges {portfolio.name} for {money(cost)}.")
