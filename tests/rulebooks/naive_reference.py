"""Annex 5-1 a second time, slowly and in fractions, sharing no code with `rulebooks`."""

from collections import Counter
from fractions import Fraction
from math import floor


def fen(text):
    return int(Fraction(text) * 100)


def exact_shares(amount, weights):
    total = sum(weights.values())
    return {key: Fraction(amount) * weight / total for key, weight in weights.items() if weight}


def rounded(shares):
    whole = {key: floor(share) for key, share in shares.items()}
    while sum(whole.values()) < sum(shares.values()):
        whole[min(shares, key=lambda key: (whole[key] - shares[key], key))] += 1
    return whole


def split(amount, weights):
    return rounded(exact_shares(amount, weights))


def share_once(amount, weights, caps):
    return {key: min(share, caps[key]) for key, share in split(amount, weights).items()}


def fill(amount, weights, caps):
    shares = {key: Fraction(0) for key, weight in weights.items() if weight}
    excess = Fraction(amount)
    while excess and (rest := {key: weights[key] for key in shares if shares[key] < caps[key]}):
        for key, share in exact_shares(excess, rest).items():
            taken = min(share, caps[key] - shares[key])
            shares[key] += taken
            excess -= taken
    return rounded(shares)


def classes_of(portfolio, funds):
    classes = {"non_bidder": {}, "short_bidder": {}, "best_bidder": {}}
    price = portfolio["winning_price"]
    for member, fund in funds.items():
        bid = portfolio["bids"].get(member)
        if bid is None:
            classes["non_bidder"][member] = fund
        elif price is not None and Fraction(bid) < Fraction(price):
            classes["short_bidder"][member] = Fraction(price) - Fraction(bid)
        else:
            classes["best_bidder"][member] = fund
    return classes


def allocate(document):
    """Fen by (tier, payer, portfolio, class, from surplus), and the fen left uncovered."""
    portfolios = {portfolio["id"]: portfolio for portfolio in document["portfolios"]}
    members = {member["id"]: member for member in document["members"]}
    funds = {key: fen(member["fund"]) for key, member in members.items()}
    risks = {key: Fraction(portfolio["risk"]) for key, portfolio in portfolios.items()}
    still_open = {key: max(fen(portfolio["loss"]), 0) for key, portfolio in portfolios.items()}
    paid = Counter()

    def cover(tier, payer, amount, *accounts):
        weights = {key: risks[key] for key in risks if portfolios[key]["account"] in accounts}
        for key, share in fill(amount, weights, still_open).items():
            paid[tier, payer, key, None, False] += share
            still_open[key] -= share
            amount -= share
        return amount

    def go_through_classes(tier, key, pools, from_surplus):
        classes = classes_of(portfolios[key], funds)
        for turn in (1, 2):
            for name, weights in classes.items():
                way = share_once if turn == 1 and name != "short_bidder" else fill
                caps = {member: pools[member][key] for member in members}
                for member, share in way(still_open[key], weights, caps).items():
                    paid[tier, member, key, name, from_surplus] += share
                    pools[member][key] -= share
                    still_open[key] -= share

    def charge_members(tier, field):
        pools = {key: split(fen(member[field]), risks) for key, member in members.items()}
        from_surplus, moved = False, True
        while moved:
            for key in portfolios:
                go_through_classes(tier, key, pools, from_surplus)
            from_surplus, moved = True, False
            unfinished = {key: risks[key] for key in portfolios if still_open[key]}
            for own in pools.values():
                surplus = 0
                for key in portfolios.keys() - unfinished.keys():
                    surplus += own[key]
                    own[key] = 0
                for key, share in split(surplus, unfinished).items():
                    own[key] += share
                    moved = moved or share > 0

    defaulter, ccp = document["defaulter"], document["ccp"]
    margin = {account: fen(defaulter[f"{account}_margin"]) for account in ("house", "client")}
    for portfolio in portfolios.values():
        margin[portfolio["account"]] += max(-fen(portfolio["loss"]), 0)

    cover("client_margin", "defaulter", margin["client"], "client")
    left = cover("house_margin", "defaulter", margin["house"], "house")
    cover("house_margin", "defaulter", left, "client")
    cover("defaulter_fund", "defaulter", fen(defaulter["default_fund"]), "house", "client")
    cover("ccp_first_tranche", "ccp", fen(ccp["first_tranche"]), "house", "client")
    charge_members("member_fund", "fund")
    charge_members("member_supplementary", "supplementary")
    cover("ccp_remaining_reserve", "ccp", fen(ccp["remaining_reserve"]), "house", "client")

    uncovered = sum(still_open.values())
    if document["gains_haircut"]:
        gains = {key: sum(max(fen(g), 0) for g in m["gains"]) for key, m in members.items()}
        caps = {key: min(gains[key], 2 * funds[key]) for key in members}
        for member, share in share_once(uncovered, gains, caps).items():
            paid["gains_haircut", member, None, None, False] += share
            uncovered -= share
    return +paid, uncovered
