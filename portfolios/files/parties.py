"""The two sides of every cleared contract, and the account that holds it."""

from tables.columns import Column, Term

PARTIES = {
    "defaulter": Term(
        "Defaulter",
        "违约银行",
        ("Defaulting member", "Defaulting bank", "违约方", "违约会员", "违约清算会员"),
    ),
    "ccp": Term(
        "CCP", "CCP", ("SHCH", "Shanghai Clearing House", "上海清算所", "清算所", "中央对手方")
    ),
}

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
