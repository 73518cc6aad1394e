"""The steps of a default up to its first round, and what a drill remembers of them."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from decimal import Decimal

import httpx

from auction_platform.drills.accounts import token_for_new_account
from auction_platform.drills.client import Caller, Json
from auction_platform.drills.figures import Award, Bond, Institution, Portfolio
from groundwork.figures import money
from groundwork.roles import Role


class Drill:
    def __init__(
        self, name: str, http: httpx.Client, say: Callable[[str], None], window: float
    ) -> None:
        self.name = name
        self.http = http
        self.say = say
        self.window_seconds = window
        self.officer = self._account(Role.STAFF, "CCP officer 1")
        self.approver = self._account(Role.STAFF, "CCP officer 2")
        self.dmg = self._account(Role.DMG, "DMG seat 1", employer="Origami Asset Management")
        self.auditor = self._account(Role.AUDITOR, "CCP auditor")
        self.service: Json = {}
        self.case: Json = {}
        self.traders: dict[Institution, Caller] = {}
        self.member_ids: dict[Institution, int] = {}
        self.portfolio_ids: dict[Portfolio, int] = {}
        self.methods: dict[Portfolio, str] = {}
        # What the books are checked against.
        self.resources: dict[str, Decimal] = {}
        self.hedging_costs = Decimal(0)
        self.awards: list[Award] = []
        self.close_outs: dict[Portfolio, Decimal] = {}
        self.receipts: dict[int, list[Json]] = {}

    @property
    def case_path(self) -> str:
        return f"cases/{self.case['id']}/"

    @property
    def proceeds(self) -> dict[Portfolio, Decimal]:
        proceeds = defaultdict(Decimal, self.close_outs)
        for award in self.awards:
            proceeds[award.portfolio] += award.amount
        return proceeds

    def unsold(self, portfolio: Portfolio) -> int:
        whole = portfolio.volume if isinstance(portfolio, Bond) else 1
        return whole - sum(award.volume for award in self.awards if award.portfolio == portfolio)

    def path_of(self, portfolio: Portfolio) -> str:
        return f"portfolios/{self.portfolio_ids[portfolio]}/"

    def approve(self, proposal: Json) -> None:
        self.approver.post(f"proposals/{proposal['id']}/approval/")

    def add_service(self, code: str, name: str, product: str) -> None:
        self.service = self.officer.post("services/", code=code, name=name, product=product)

    def admit(self, *survivors: Institution) -> None:
        for each in survivors:
            member_id = self.member_ids[each] = self._add_member(each)
            self.traders[each] = self._account(
                Role.TRADER, f"{each.name} trader", member_id=member_id
            )
        self.say(f"{self.service['name']} has {len(survivors)} surviving members.")

    def authorise_for_bonds(self) -> None:
        for member_id in self.member_ids.values():
            wanted = {"authorities": ["derivatives", "bonds"], "reason": "It has applied."}
            self.approve(self.officer.post(f"members/{member_id}/authorities/", **wanted))

    def open_case(self, defaulter: Institution, day: date, **resources: Decimal) -> None:
        ids = {"service": self.service["id"], "defaulter": self._add_member(defaulter)}
        self.approve(self.officer.post("cases/", **ids, default_date=day.isoformat()))
        cases = self.officer.rows("cases/")
        self.case = next(each for each in cases if each["service"]["id"] == ids["service"])
        amounts = {name: str(amount) for name, amount in resources.items()}
        self.officer.send("PATCH", f"{self.case_path}resources/", json=amounts)
        self.resources = resources
        self.dmg.post(f"{self.case_path}undertaking/")
        self.say(f"{defaulter.name} has defaulted. Case {self.case['reference']} is open.")

    def load(self, portfolio: Portfolio, file: bytes) -> None:
        fields = ("name", "account", "settled_value", "costs")
        loaded = self.officer.send(
            "POST",
            f"{self.case_path}portfolios/",
            data={name: str(getattr(portfolio, name)) for name in fields},
            files={"file": (f"{portfolio.name}.csv", file)},
        )["portfolio"]
        self.portfolio_ids[portfolio] = loaded["id"]
        value = money(Decimal(loaded["valuation"]["value"]))
        self.say(f"Loaded {portfolio.name}, worth {value}. Positions: {loaded['position_count']}.")

    def set_terms(self, portfolio: Portfolio, **terms: str | int) -> None:
        self.officer.send("PUT", f"{self.path_of(portfolio)}auction-terms/", json=terms)
        self.methods[portfolio] = str(terms.get("method", ""))
        words = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in terms.items())
        self.say(f"The terms of {portfolio.name}: {words}.")

    def _add_member(self, institution: Institution) -> int:
        member = self.officer.post("members/", code=institution.code, name=institution.name)
        path = f"members/{member['id']}/contributions/{self.service['id']}/"
        fund = str(institution.fund)
        self.officer.send("PUT", path, json={"fund": fund, "supplementary": fund})
        return member["id"]

    def _account(self, role: Role, name: str, **more: object) -> Caller:
        return Caller(self.http, token_for_new_account(self.name, role, name, **more))
