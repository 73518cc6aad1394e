"""What positions add up to. It is stored, so that no page has to read a whole portfolio."""

from typing import Any

from portfolios.files import cash_flows, totals


def summarise(product: str, positions: list[dict[str, str]]) -> dict[str, Any]:
    return {
        "totals": [
            {
                "name": name.english,
                "name_zh": name.chinese,
                "amount": f"{amount:.2f}",
                "currency": code,
            }
            for name, amount, code in totals(product, positions)
        ],
        "cash_flows": [
            {
                "date": day.isoformat(),
                "amounts": {code: f"{net:.2f}" for code, net in flows.items()},
            }
            for day, flows in cash_flows(positions).items()
        ],
    }
