"""The products that a portfolio file can hold. A file's header decides which one it is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from portfolios.files.swaps import SWAP_COLUMNS, TIME_TO_MATURITY, check_swap, doubt_swaps
from tables.columns import Column, Term
from tables.problems import Problem


@dataclass(frozen=True)
class Product:
    """`check` gives the errors of one position, and `doubt` the warnings about them all."""

    key: str
    columns: tuple[Column, ...]
    unread: tuple[Term, ...]
    check: Callable[[dict[str, str]], Iterable[tuple[str, Problem]]]
    doubt: Callable[[list[dict[str, str]], date | None], Iterable[tuple[int, str, Problem]]]


PRODUCTS = (Product("irs", SWAP_COLUMNS, (TIME_TO_MATURITY,), check_swap, doubt_swaps),)

COLUMNS = {product.key: product.columns for product in PRODUCTS}

ACCOUNT = Column(
    "account",
    "choice",
    Term("Account", "账户", ("Account type", "账户类型", "账户类别")),
    choices={
        "house": Term("House", "自营", ("Proprietary", "House account", "自营账户", "自营业务")),
        "client": Term("Client", "代理", ("Client account", "客户", "代理账户", "代理业务")),
    },
    required=False,
)
