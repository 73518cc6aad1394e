"""The words for an allocation's codes."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.figures import amount, language
from rulebooks.losses import RULEBOOKS, BidderClass, Tier, citation_of

TIERS: dict[str, object] = {
    Tier.CLIENT_MARGIN: gettext_lazy("Client margin"),
    Tier.HOUSE_MARGIN: gettext_lazy("House margin"),
    Tier.DEFAULTER_FUND: gettext_lazy("Defaulter's default fund"),
    Tier.CCP_FIRST_TRANCHE: gettext_lazy("CCP's first tranche"),
    Tier.MEMBER_FUND: gettext_lazy("Members' default fund"),
    Tier.MEMBER_SUPPLEMENTARY: gettext_lazy("Members' supplementary contributions"),
    Tier.CCP_REMAINING_RESERVE: gettext_lazy("CCP's remaining reserve"),
    Tier.GAINS_HAIRCUT: gettext_lazy("Haircut of members' gains"),
    Tier.DEFAULTER_INTER_CCP_MARGIN: gettext_lazy("Linked CCP's inter-CCP margin"),
    Tier.CCP_INTER_CCP_MARGIN: gettext_lazy("CCP's inter-CCP margin"),
    Tier.MEMBER_INTER_CCP_MARGIN: gettext_lazy("Members' inter-CCP margin"),
    Tier.SWAP_FUND: gettext_lazy("Members' funded swap contributions"),
    Tier.LISTED_FUND: gettext_lazy("Members' funded listed rates contributions"),
    Tier.SWAP_UNFUNDED: gettext_lazy("Members' unfunded swap contributions"),
    Tier.LISTED_UNFUNDED: gettext_lazy("Members' unfunded listed rates contributions"),
    Tier.MEMBER_UNFUNDED: gettext_lazy("Members' unfunded contributions"),
    Tier.LOSS_DISTRIBUTION: gettext_lazy("Loss distribution among members"),
    Tier.CLEARING_DEPOSIT: gettext_lazy("Defaulter's clearing deposit"),
    Tier.COLLATERAL_PROCEEDS: gettext_lazy("Proceeds of the defaulter's securities"),
    Tier.MEMBERSHIP_FEE: gettext_lazy("Defaulter's membership fee"),
    Tier.CCP_RISK_RESERVE: gettext_lazy("Exchange's risk reserve"),
    Tier.CCP_OWN_ASSETS: gettext_lazy("Exchange's own assets"),
}

TABLES = {
    "members": gettext_lazy("Inputs for each member"),
    "portfolios": gettext_lazy("Inputs for each portfolio"),
}

CLASSES: dict[str, object] = {
    BidderClass.NON_BIDDER: gettext_lazy("Non-bidder"),
    BidderClass.SHORT_BIDDER: gettext_lazy("Short bidder"),
    BidderClass.BEST_BIDDER: gettext_lazy("At or above the winning price"),
}

NUMERALS = dict(
    zip(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii"], "一二三四五六七八", strict=True)
)


def citation(step: str) -> str:
    """`5-1.IV.iv.ii` is Annex 5-1, IV(iv)(ii)."""
    annex, section, *rest = step.split(".")
    if not annex[0].isdigit():
        title, place = citation_of(step)
        if language() == "zh-hans":
            return f"{_(title)}第 {place.removeprefix('Rule ').removeprefix('Art. ')} 条"
        return f"{_(title)}, {place}"
    paragraphs = [part for part in rest if part in NUMERALS]
    if language() == "zh-hans":
        place = NUMERALS[section.lower()] + "".join(f"（{NUMERALS[part]}）" for part in paragraphs)
    else:
        place = section + "".join(f"({part})" for part in paragraphs)
    return _("Annex %(annex)s, step %(place)s") % {"annex": annex, "place": place}


def status(version: Any, provisional: bool) -> tuple[str, str]:
    """The words and the badge for a job, allocation or statement from `selectors.py`."""
    if version.replaced:
        return _("Replaced by a later version"), ""
    if version.final:
        return _("Final, corrected") if version.correction else _("Final"), "decided"
    if version.correction:
        return _("Correction, not yet with members"), "closed"
    return _("Provisional") if provisional else _("Not yet final"), "closed"


def rulebook_title(name: str) -> str:
    return _(RULEBOOKS[name].title)


def input_value(value: Decimal | str | None) -> str:
    if isinstance(value, Decimal):
        return amount(value)
    return {"yes": _("Yes"), "no": _("No")}.get(value, value) if value else "\N{EM DASH}"


def portfolio_name(name: str | None) -> str:
    bare = {
        "(house)": _("Unpaid on the house account"),
        "(client)": _("Unpaid on the client account"),
        "(market, house)": _("Market losses, house account"),
        "(market, client)": _("Market losses, client account"),
        "(exchange, house)": _("Exchange losses, house account"),
        "(exchange, client)": _("Exchange losses, client account"),
    }
    return _("All portfolios") if name is None else bare.get(name, name)
