"""The products that a portfolio file can hold. A file's header decides which one it is."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from portfolios.files import bonds, collateral, fx, fx_columns, repos, swaps
from portfolios.files.contents import Doubts, Faults, Position, grouped
from tables.columns import Column, Term
from tables.problems import Problem


@dataclass(frozen=True)
class Product:
    """`columns` are those that a file may have, and `position` makes a position of a sound row.

    `check` gives the errors of one row, `check_all` those between positions, and `doubt` the
    warnings. `currencies` names the currency of each of a row's foreign amounts, and `assumed`
    says what had to be supplied for a row.
    """

    key: str
    columns: tuple[Column, ...]
    unread: tuple[Term, ...]
    position: Callable[[Position], Position]
    check: Callable[[Position], Faults]
    doubt: Callable[[list[Position], date | None], Doubts]
    check_all: Callable[[list[Position]], Doubts] = lambda positions: iter(())
    currencies: Callable[[Position], dict[str, str]] = lambda row: {}
    assumed: Callable[[Position], Problem | None] = lambda row: None


PRODUCTS = {
    product.key: product
    for product in (
        Product(
            "irs",
            swaps.SWAP_COLUMNS,
            (swaps.TIME_TO_MATURITY,),
            swaps.swap_position,
            swaps.check_swap,
            swaps.doubt_swaps,
        ),
        Product(
            "fx",
            fx_columns.FX_COLUMNS,
            (),
            fx.fx_position,
            fx.check_fx,
            fx.doubt_fx,
            currencies=fx.row_currencies,
        ),
        Product(
            "bond",
            (*bonds.BOND_COLUMNS, bonds.CCP_ROLE, bonds.TRADE_TYPE),
            (*bonds.LEFT_TO_THE_ROUND, bonds.POSITION_NUMBER),
            bonds.bond_position,
            bonds.check_bond,
            bonds.doubt_bonds,
        ),
        Product(
            "repo",
            repos.REPO_FILE_COLUMNS,
            bonds.LEFT_TO_THE_ROUND,
            repos.repo_position,
            repos.check_repo,
            repos.doubt_repos,
            repos.check_repos,
            assumed=repos.assumed_direction,
        ),
        Product(
            "collateral",
            collateral.COLLATERAL_FILE_COLUMNS,
            bonds.LEFT_TO_THE_ROUND,
            collateral.collateral_position,
            collateral.check_collateral,
            collateral.doubt_collateral,
            collateral.check_holdings,
        ),
    )
}

# FX has columns for each kind of trade: see `position_tables`.
COLUMNS = {
    "irs": swaps.SWAP_COLUMNS,
    "bond": bonds.BOND_COLUMNS,
    "repo": repos.REPO_COLUMNS,
    "collateral": collateral.COLLATERAL_COLUMNS,
}
_TITLES = {
    "irs": Term("Interest rate swaps", "利率互换"),
    "bond": Term("Bonds", "债券"),
    "repo": Term("Repo positions", "回购头寸"),
    "collateral": Term("Bond collateral", "债券保证券"),
}

PositionTable = tuple[Term, tuple[Column, ...], list[Position]]


def position_tables(product: str, positions: list[Position]) -> list[PositionTable]:
    """Titles, columns and rows to draw. An optional column that no row fills is left out."""
    if product == "fx":
        kinds = grouped(positions, lambda position: position["kind"])
        tables = [
            (title, fx_columns.COLUMNS_BY_KIND[kind], kinds[kind])
            for kind, title in fx_columns.KINDS.items()
            if kind in kinds
        ]
    else:
        tables = [(_TITLES[product], COLUMNS[product], positions)]
    return [
        (title, tuple(c for c in columns if c.required or any(r[c.key] for r in rows)), rows)
        for title, columns, rows in tables
    ]
