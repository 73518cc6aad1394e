"""Small documents whose answers are model-computed, and can be checked on paper."""


def member(name, fund, supplementary):
    return {"id": name, "fund": fund, "supplementary": supplementary}


def house_portfolio(name, risk, loss, winning_price, **bids):
    return {
        "id": name,
        "account": "house",
        "risk": risk,
        "loss": loss,
        "winning_price": winning_price,
        "bids": bids,
    }


def three_classes():
    return {
        "rulebook": "shch-auction",
        "defaulter": {"house_margin": "300", "client_margin": "80", "default_fund": "30"},
        "ccp": {"first_tranche": "50"},
        "members": [member(name, "100", "100") for name in "ABCD"],
        "portfolios": [house_portfolio("P1", "1", "640", "-100", A="-100", B="-110", C="-130")],
    }


def surplus_moves():
    return {
        "rulebook": "shch-auction",
        "defaulter": {"house_margin": "100", "default_fund": "20"},
        "ccp": {"first_tranche": "40"},
        "members": [member("A", "200", "200"), *(member(name, "100", "100") for name in "BC")],
        "portfolios": [
            house_portfolio("P1", "1", "60", "5", A="2", B="5"),
            house_portfolio("P2", "3", "470", "-400", A="-400", C="-450"),
        ],
    }


def shortfall_passes_on():
    return {
        "rulebook": "shch-auction",
        "defaulter": {"house_margin": "0", "default_fund": "0"},
        "ccp": {"first_tranche": "0"},
        "members": [member("A", "100", "10"), *(member(name, "100", "100") for name in "BCD")],
        "portfolios": [house_portfolio("P1", "1", "500", "-100", C="-120", D="-100")],
    }


def whole_lot(*bids, **terms):
    """Each bid is a bidder and a price. They get the ids b1, b2 and so on."""
    return {
        "method": "whole",
        "bids": [
            {"id": f"b{number}", "bidder": bidder, "price": price}
            for number, (bidder, price) in enumerate(bids, start=1)
        ],
        **terms,
    }
