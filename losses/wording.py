"""The words for an allocation's codes."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from groundwork.figures import language
from rulebooks.losses import BidderClass, Step, Tier

TIERS: dict[str, object] = {
    Tier.CLIENT_MARGIN: gettext_lazy("Client margin"),
    Tier.HOUSE_MARGIN: gettext_lazy("House margin"),
    Tier.DEFAULTER_FUND: gettext_lazy("Defaulter's default fund"),
    Tier.CCP_FIRST_TRANCHE: gettext_lazy("CCP's first tranche"),
    Tier.MEMBER_FUND: gettext_lazy("Members' default fund"),
    Tier.MEMBER_SUPPLEMENTARY: gettext_lazy("Members' supplementary contributions"),
    Tier.CCP_REMAINING_RESERVE: gettext_lazy("CCP's remaining reserve"),
    Tier.GAINS_HAIRCUT: gettext_lazy("Haircut of members' gains"),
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
    paragraphs = [part for part in rest if part in NUMERALS]
    if language() == "zh-hans":
        place = NUMERALS[section.lower()] + "".join(f"（{NUMERALS[part]}）" for part in paragraphs)
    else:
        place = section + "".join(f"({part})" for part in paragraphs)
    return _("Annex %(annex)s, step %(place)s") % {"annex": annex, "place": place}


def source(tier: str, step: str) -> str:
    """Which of a member's money a line takes."""
    moved = Step(step).from_surplus
    if tier == Tier.MEMBER_FUND:
        if moved:
            return _("Your default fund, left over from other portfolios")
        return _("Your default fund in this portfolio's pool")
    if tier == Tier.MEMBER_SUPPLEMENTARY:
        if moved:
            return _("Your supplementary contribution, left over from other portfolios")
        return _("Your supplementary contribution in this portfolio's pool")
    return str(TIERS[tier])


def portfolio_name(name: str | None) -> str:
    bare = {
        "(house)": _("Unpaid on the house account"),
        "(client)": _("Unpaid on the client account"),
    }
    return _("All portfolios") if name is None else bare.get(name, name)
