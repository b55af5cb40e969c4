"""The units of time, and how files name them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

DAYS_IN = {
    "seconds": 1 / 86_400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 30.4375,
    "years": 365.25,
}
SECONDS_IN = {unit: round(days * 86_400) for unit, days in DAYS_IN.items()}

# Words that mean the unit wherever they stand, in a column's name too.
WORDS = {
    "seconds": "seconds secs sekunden secondes segundos secondi seconden sekunder секунды секундах",
    "minutes": "minutes mins minuten minutos minuti minuter minutter минуты минутах",
    "hours": "hours hrs stunden heures horas uren timmar godziny godzinach часы часах",
    "days": "day days tage tagen jours dias giorni dagen dagar dage dager dni dniach dny dnech "
    "päivää päivinä дни дней днях сутки сутках дні ημέρες",
    "weeks": "week weeks wk wks wochen semaines semanas settimane weken veckor uger uker tygodnie "
    "tygodniach týdny viikkoa недели недель неделях тижні εβδομάδες",
    "months": "month months mo mos mth mths mnth mnths monate monaten mois meses mesi maanden "
    "månader måneder miesiące miesiącach miesięcy měsíce měsících kuukautta kuukausina месяцы "
    "месяцев месяцах місяці μήνες",
    "years": "year years yr yrs jahre jahren années años anni jaren lata latach roky vuotta годы "
    "годах роки έτη",
}
# Words that mean it only where a unit is expected: in brackets, or in a column of units.
SHORT = {
    "seconds": "sec sek сек 秒 초",
    "minutes": "minute min мин 分 分钟 分鐘 분",
    "hours": "hour hr h std stunde heure hora ore uur timer saat ч час 小时 小時 時間 시간",
    "days": "d dy dys tag jour j dia giorno gg dag gün nap zile hari ngày день дн сут 天 日 天数 "
    "天數 日数 일 일수 يوم أيام ימים วัน",
    "weeks": "w woche wo semaine semana sem settimana hafta hét minggu tuần неделя нед 周 週 週間 "
    "周数 週数 星期 주 أسابيع שבועות สัปดาห์",
    "months": "mon mons monat mes mês mese maand mnd mån mies kk ay hónap luni bulan tháng месяц "
    "мес 月 个月 個月 ヶ月 ヵ月 か月 カ月 箇月 月数 月數 개월 월 شهر أشهر חודשים เดือน",
    "years": "y jahr an ans année año anno jaar år lat yıl év ani tahun năm год лет 年 年数 년 "
    "سنوات שנים ปี",
}
# What is also written in brackets with another sense, as HR is, does not count in capitals.
CAPITALS_DIFFER = frozenset({"h", "d", "w", "y", "j", "hr", "an", "sem", "std"})


def _plain(text: str) -> str:
    """Without case, accents, a final point or a plural in brackets."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"\((?:s|e|n|en)\)$", "", bare.strip()).strip(". ")


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {_plain(word): unit for unit, words in table.items() for word in words.split()}


_ANYWHERE = _by_word(WORDS)
_EXPECTED = _by_word(SHORT) | _ANYWHERE

_WORD = r"(?P<word>[^\W\d_]+(?:\(s\))?\.?)"
_IN = r"(?:in|en|em|i|w|v|в|у)"
# A number after the word makes it a window or a visit, as in "in Weeks 1-24".
_NUMBER_WORD = r"(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)\b"
_RANGE = r"[(\[]\s*\d+\s*(?:[-–]|to)\s*\d"
_NO_NUMBER = rf"(?![^\W\d_]|\s*(?:[-+<>≤≥#]?\s*\d|{_RANGE})|\s+{_NUMBER_WORD})"
_OPEN = rf"\s*[(\[（【]\s*(?:{_IN}\s+|(?:units?|单位|單位|単位|단위)\s*[:：=]?\s*)?"
_BRACKETS = re.compile(
    rf"{_OPEN}(?P<word>[^\s\d()\[\]（）【】,;]+(?:\(s\))?)"
    r"(?:(?:\s*[,;]|\s+(?:from|since|after|to|until)\b)(?P<rest>[^()\[\]]*))?\s*[)\]）】]",
    re.IGNORECASE,
)
_IN_PROSE = (
    re.compile(
        rf",?\s*\b{_IN}\s+{_WORD}{_NO_NUMBER}(?!\s+(?:of|with|per|without)\b)", re.IGNORECASE
    ),
    re.compile(rf"\s*(?:[,/:]|\s[-–])\s*{_WORD}\s*$"),
)
_FIRST = re.compile(rf"^(?:number of\s+)?{_WORD}{_NO_NUMBER}", re.IGNORECASE)
_COUNTED = re.compile(r"(?<!\d)(?P<word>[天日周週月年][数數]|일수)$")  # as in 生存月数
_LAST = re.compile(r"(?P<word>[^\W\d_]+)\W*$")
_SINGULAR = frozenset({"day", "week", "month", "year", "wk", "mo", "mth", "yr"})


@dataclass(frozen=True)
class Mention:
    """Where a title names a unit, and what reads well in its place."""

    unit: str
    start: int
    end: int
    instead: str = ""


def unit_named(word: str) -> str | None:
    """The unit that a word is, where a unit is expected."""
    plain = _plain(word)
    return "seconds" if plain in ("s", "second") else _EXPECTED.get(plain)


def mention(title: str) -> Mention | None:
    """As in "Survival (days)" or "Days to relapse", but not "Death within 30 days"."""
    for mentions in (_in_brackets(title), _in_prose(title), _as_subject(title)):
        if found := list(mentions):
            return found[0] if len({each.unit for each in found}) == 1 else None
    return None


def _in_brackets(title: str) -> Iterator[Mention]:
    for match in _BRACKETS.finditer(title):
        word = match["word"]
        unit = _EXPECTED.get(_plain(word))
        if unit and not (word.isupper() and _plain(word) in CAPITALS_DIFFER):
            rest = re.sub(r"^[\s,;]+|[\s)\]）】]+$", "", title[match.end("word") : match.end()])
            yield Mention(unit, *match.span(), f" ({rest})" if rest else "")


def _in_prose(title: str) -> Iterator[Mention]:
    for pattern in _IN_PROSE:
        for match in pattern.finditer(title):
            if unit := _plural_unit(match["word"]):
                yield Mention(unit, *match.span())


def _as_subject(title: str) -> Iterator[Mention]:
    if (match := _FIRST.match(title)) and (unit := _plural_unit(match["word"])):
        yield Mention(unit, *match.span(), "Time")
    elif (match := _COUNTED.search(title)) and (unit := unit_named(match["word"])):
        yield Mention(unit, *match.span())


def _plural_unit(word: str) -> str | None:
    return None if _plain(word) in _SINGULAR and "(" not in word else _ANYWHERE.get(_plain(word))


def unit_in_title(title: str) -> str | None:
    found = mention(title)
    return found.unit if found else None


def unit_hinted(title: str) -> str | None:
    """A last word that may be the unit, as in "OS months", but need not be, as in "sick days"."""
    found = _LAST.search(title)
    if not found or re.search(rf"(?i)(?:\d|\b{_NUMBER_WORD})[\s_+-]*$", title[: found.start()]):
        return None
    word = found["word"]
    if re.search(r"(?i)\(m\)\s*$", title):
        return "months"
    return _plural_unit(word) or (None if word.isascii() or word == "時間" else unit_named(word))


def unit_in_name(name: str) -> str | None:
    """As in os_months, TimeDays or "Zeit (Tage)"."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    if found := mention(name):
        return found.unit
    if any(word.isdigit() for word in words):  # as in os_5_years, which is a horizon
        return None
    units = {_ANYWHERE.get(_plain(word)) for word in words} - {None}
    if not units and (joined := re.search(r"(?i)(days|weeks|months|years)$", name)):
        return joined[1].lower()
    if not units and len(words) == 1 and not name.isascii():
        return unit_named(name) if name != "時間" else None  # which is also plain "time"
    return units.pop() if len(units) == 1 else None
