"""What the name of a column, or the label of a row, says that it holds."""

import re
import unicodedata

from ruinx.io.amounts import CURRENCIES, tidy


def _words(text: str) -> frozenset[str]:
    return frozenset(unicodedata.normalize("NFKC", text).split())


_AMOUNT = _words("""
    amount amounts amt loss losses paid payment payments payout incurred cost costs severity
    indemnity settlement claimamount claimamt claimsize claimcost lossamount paidamount
    betrag schaden schadenhöhe schadenbetrag schadenaufwand montant coût cout importe monto importo
    bedrag beløb beløp belopp kwota сумма убыток จำนวนเงิน สินไหม ความเสียหาย 金额 金額 赔款 금액
""")
# These name the amount only where nothing above does: "Value" may be the value insured.
_WEAK_AMOUNT = _words("value size sum total claim claims damage damages valor wert")
_FILLER = _WEAK_AMOUNT | CURRENCIES | _words("of the in gross net du de des sinistre")
_DATE = _words("date dates day dt time timestamp datum dato fecha data дата วันที่ 日期 日付 날짜")
_YEAR = _words("year yr ay month period jahr année annee año ano anno år jaar rok год ปี 年")
_OCCURRENCE = _words("loss accident occurrence occurred occur incident event")
_NOT_THE_CLAIM = _words("""
    birth born dob geburtsdatum vehicle veh car model built build construction manufacture licence
    license inception expiry expiration renewal start end development dev
""")
_NEVER_AMOUNT = _words("""
    id no nr nb num number ref reference key index idx row unnamed code zip postcode phone policy
    age alter âge edad età alder leeftijd возраст อายุ เลขที่ ลำดับ รหัส 年龄 年齢 nummer numéro
    count counts frequency exposure premium deductible limit insured rate ratio percent duration
    days weeks months years quarter week type cause class category status flag region centre center
    prämie prime prima premio premie เบี้ย ทุนประกัน 保费 保険料 보험료 премия versicherungssumme
""")
# The same in names without word breaks: IDpol, drivage, claimnb.
_RUN_TOGETHER = re.compile(
    r"^id(?!r$)|(?<!pa)id$|(?<!dam)(?<!aver)age$|(nb|nr|num|number|nummer|count|code|no)$"
)
_TOTAL = _words("""
    total totals subtotal totale totaal totalt sum summe summa suma somme gesamt gesamtsumme
    insgesamt zwischensumme razem итого всего รวม 合计 合計 总计 합계
""")
_STATISTIC = _words("average avg mean median count minimum maximum std stdev dev sd")
_EXTREME = _words("max min largest smallest highest lowest")
_WORD = re.compile(r"\d+|[^\W\d_]+")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")

_ALL = _AMOUNT | _DATE | _YEAR | _NEVER_AMOUNT | _TOTAL | CURRENCIES
# Thai and Chinese put no spaces between words, so these are looked for inside a name.
_UNSPACED = frozenset(word for word in _ALL if word >= "\u0e00" and len(word) > 1)
# Words that betray a code page when they appear under it.
TELLTALES = frozenset(word for word in _ALL if not word.isascii() and len(word) > 2)
# No row is a total unless its text holds one of these.
TOTAL_STEMS = frozenset(w for w in _TOTAL if not any(v in w for v in _TOTAL - {w}))


def key(name: str) -> str:
    """Return a name without its letter case and padding."""
    return " ".join(tidy(name).casefold().split())


def words(name: str) -> frozenset[str]:
    """Return the words of a name, however they are joined."""
    text = _HUMP.sub(" ", tidy(name)).lower()
    inside = set() if text.isascii() else {word for word in _UNSPACED if word in text}
    return frozenset(inside or _WORD.findall(text))


def amount_rank(name: str) -> int:
    """Return 3 for a plain name of the amount, 2 and 1 for likely ones, 0, or -1 for never."""
    found = words(re.sub(r"(?i)[(\[].*|to.?date", "", name) or name)
    if found & (_NEVER_AMOUNT | _YEAR | (_DATE - {"data"})) or "#" in name:
        return -1
    if found & _AMOUNT:
        return 3 if found <= _AMOUNT | _FILLER else 2
    if _RUN_TOGETHER.search(key(name)):
        return -1
    return int(bool(found & _WEAK_AMOUNT) and found <= _FILLER)


def date_rank(name: str) -> int:
    """Return 2 for the time of the loss, 1 for some time, 0, or -1 for a time of another thing."""
    found = words(name)
    if found & _NOT_THE_CLAIM:
        return -1
    if found & (_DATE | _YEAR) or key(name).endswith(("date", "datum", "dato", "year", "jahr")):
        return 2 if found & _OCCURRENCE else 1
    return 0


def is_total(cell: str) -> bool:
    """Tell whether a cell reads like the label of a sum: Total, Grand total, 2021 subtotal."""
    found = words(cell)
    return bool(found & _TOTAL) and len(found) <= 5


def is_statistic(cell: str) -> bool:
    """Tell whether a cell reads like the label of a figure under a table, such as Average."""
    return _is_label(cell, _STATISTIC)


def may_be_extreme(cell: str) -> bool:
    """Tell whether a cell reads like Max or Min, which can also be a claimant's name."""
    return _is_label(cell, _EXTREME)


def _is_label(cell: str, kinds: frozenset[str]) -> bool:
    found = words(cell)
    return bool(found & kinds) and found <= kinds | _AMOUNT | _FILLER
