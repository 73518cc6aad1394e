"""Units as headings and titles name them: (万元), million RMB, (%), BPS."""

import re

from tables.characters import fold, plain
from tables.columns import BASIS_POINTS, PERCENT, YUAN, Unit
from tables.numbers import CURRENCY_CODES

BRACKETS = re.compile(r"[(\[【][^()\[\]【】]*[)\]】]")

_LEAD = re.compile("^(?:units?|单位|in)")
_YUAN = re.compile("(?:of)?(?:rmb|cny|yuan|人民币|元|¥)")
_POWERS = {
    spelling: power
    for power, spellings in {
        0: [""],
        3: ["千", "thousand", "thousands", "k", "000", "000s", "1000"],
        4: ["万", "萬", "tenthousand", "tenthousands", "tensofthousands", "10k", "10000", "wan"],
        6: ["百万", "million", "millions", "m", "mm", "mn", "mln", "mio"],
        7: ["千万"],
        8: ["亿", "億", "100million", "hundredmillion"],
        9: ["十亿", "billion", "billions", "bn"],
    }.items()
    for spelling in spellings
}
_RATES = {
    **dict.fromkeys(["%", "percent", "pct", "百分比"], PERCENT),
    **dict.fromkeys(["bp", "bps", "basispoints", "基点"], BASIS_POINTS),
}
_CODE = re.compile("|".join(CURRENCY_CODES), re.IGNORECASE)
_STATED = re.compile(r"(?:\bunits?|单位) ?:([^,;()]+)", re.IGNORECASE)


def parse_unit(text: str) -> Unit | None:
    name = _LEAD.sub("", fold(text))
    if not name or name in _RATES:
        return _RATES.get(name)
    power = _POWERS.get(_YUAN.sub("", name))
    return None if power is None else Unit("money", power)


def foreign_unit(remark: str) -> tuple[Unit | None, str | None]:
    """The scale and the currency in a remark such as (million USD)."""
    code = _CODE.search(remark)
    scale = _CODE.sub("", remark, count=1)
    return parse_unit(scale) if fold(scale) else YUAN, code[0].upper() if code else None


def unit_in_title(title: str) -> Unit | None:
    """The unit in a title's brackets, or after “Unit:”, if it names exactly one."""
    written = plain(title)
    units = {parse_unit(part) for part in BRACKETS.findall(written) + _STATED.findall(written)}
    units.discard(None)
    return units.pop() if len(units) == 1 else None
