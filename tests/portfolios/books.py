"""Cases in the other services, and the sample files to load into them."""

from decimal import Decimal

from django.utils import timezone

from cases.services import open_case
from members import roster
from portfolios.files import sample_portfolio, write_portfolio
from portfolios.services import load_portfolio


def sample(product):
    return write_portfolio(sample_portfolio(product), language="en", format="csv")


def case_in(s, product):
    service = roster.add_service(
        actor=s.staff, code=f"BOOK-{product}", name=product, product=product
    )
    for code in "ABX":
        amounts = {"fund": Decimal(100), "supplementary": Decimal(0)}
        roster.set_contribution(actor=s.staff, member=s.members[code], service=service, **amounts)
    return open_case(
        actor=s.staff, service=service, defaulter=s.members["X"], default_date=timezone.localdate()
    )


def load(s, case, file, name="Book", **figures):
    return load_portfolio(
        actor=s.staff, case=case, name=name, account="house", file=file, **figures
    )
