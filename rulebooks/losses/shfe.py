"""A member's default at the Shanghai Futures Exchange: Clearing Rules, Art. 79 and 80."""

from rulebooks.fields import CCP, DEFAULTER, Field
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Account, read_margins, read_portfolios, total_of
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, Rulebook, only
from rulebooks.losses.steps import pay
from tables.problems import gettext_noop

NAME = "shfe"
VERSION = "2019-09.1"


def allocate(case: Field) -> Allocation:
    case.allow_only("rulebook", "defaulter", "ccp", "portfolios")
    defaulter, ccp, losses = case["defaulter"], case["ccp"], read_portfolios(case)
    defaulter.allow_only(
        "clearing_deposit", "house_margin", "client_margin", "collateral_proceeds", "membership_fee"
    )
    ccp.allow_only("risk_reserve", "reserve_approved", "own_assets")
    reserve = ccp["risk_reserve"].balance()
    capacity = {
        Tier.CLEARING_DEPOSIT: defaulter["clearing_deposit"].balance(),
        **read_margins(defaulter, losses),
        Tier.COLLATERAL_PROCEEDS: defaulter.get("collateral_proceeds", 0).balance(),
        Tier.MEMBERSHIP_FEE: defaulter.get("membership_fee", 0).balance(),
        Tier.CCP_RISK_RESERVE: reserve if ccp["reserve_approved"].boolean() else 0,
        Tier.CCP_OWN_ASSETS: ccp.get("own_assets", 0).balance(),
    }
    ledger = Ledger(losses, capacity)
    client = total_of(losses, Account.CLIENT)

    pay(ledger, Tier.CLEARING_DEPOSIT, Step.SHFE_DEPOSIT, DEFAULTER)
    pay(ledger, Tier.CLIENT_MARGIN, Step.SHFE_RELEASED_MARGIN, DEFAULTER, at_most=client)
    pay(ledger, Tier.HOUSE_MARGIN, Step.SHFE_RELEASED_MARGIN, DEFAULTER)
    pay(ledger, Tier.COLLATERAL_PROCEEDS, Step.SHFE_COLLATERAL, DEFAULTER)
    pay(ledger, Tier.MEMBERSHIP_FEE, Step.SHFE_MEMBERSHIP_FEE, DEFAULTER)
    pay(ledger, Tier.CCP_RISK_RESERVE, Step.SHFE_RISK_RESERVE, CCP)
    pay(ledger, Tier.CCP_OWN_ASSETS, Step.SHFE_OWN_ASSETS, CCP)
    return ledger.close(NAME, VERSION)


def arrange(case: Record) -> Record:
    """The exchange has no default fund and no tranches, so a case's figures stand for its own."""
    defaulter, ccp = case["defaulter"], case["ccp"]
    return {
        "defaulter": {"clearing_deposit": defaulter["default_fund"]}
        | only(defaulter, "house_margin", "client_margin")
        | only(case, "collateral_proceeds", "membership_fee"),
        "ccp": {
            "risk_reserve": ccp["first_tranche"],
            "reserve_approved": case["reserve_approved"],
            "own_assets": ccp.get("remaining_reserve", "0.00"),
        },
        "portfolios": [only(each, "id", "account", "loss") for each in case["portfolios"]],
    }


RULEBOOK = Rulebook(
    name=NAME,
    title=gettext_noop("SHFE: a member's default (Art. 79 and 80)"),
    allocate=allocate,
    arrange=arrange,
    recovery_order="shch",
    case_inputs=(
        Input(
            "collateral_proceeds",
            Kind.AMOUNT,
            gettext_noop("Proceeds of securities not counted in the margin"),
        ),
        Input("membership_fee", Kind.AMOUNT, gettext_noop("Defaulter's membership fee")),
        Input(
            "reserve_approved",
            Kind.BOOLEAN,
            gettext_noop("Use of the risk reserve is approved"),
            default=False,
        ),
    ),
)
