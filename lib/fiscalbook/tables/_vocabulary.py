"""The words that statistical offices use for periods, and for the columns of their tables."""

import re
import unicodedata


def plain(text: str) -> str:
    """In lower case and without accents, as the words here are compared."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).lower().translate(str.maketrans("łıø", "lio"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def _any_of(words: str, *patterns: str) -> re.Pattern[str]:
    return re.compile("|".join([*plain(words).split(), *patterns]))


# Croatian is absent: its "listopad" is October, and that of Polish and Czech November.
MONTH_NAMES = (
    "jan january januar jän jänner janv janvier ene enero gen gennaio januari janeiro sty styczeń"
    " stycznia leden tammi tammikuu ocak ianuarie янв январь января",
    "feb february februar febr févr fév février febrero febbraio februari fev fevereiro lut luty"
    " lutego únor helmi helmikuu şubat februarie фев февр февраль февраля",
    "mar march mär märz maerz mrz mars marzo maart mrt marts março marzec marca březen maalis"
    " maaliskuu mart márc március martie maret мар март марта",
    "apr april avr avril abr abril aprile kwi kwiecień kwietnia duben huhti huhtikuu nisan április"
    " aprilie апр апрель апреля",
    "may mai mayo mag maggio mei maj maio maja květen touko toukokuu mayıs május май мая",
    "jun june juni juin junio giu giugno junho cze czerwiec czerwca červen kesä kesäkuu haziran"
    " június iunie июн июнь июня",
    "jul july juli juil juill juillet julio lug luglio julho lip lipiec lipca červenec heinä"
    " heinäkuu temmuz július iulie июл июль июля",
    "aug august août ago agosto augustus augusti sie sierpień sierpnia srpen elo elokuu ağustos"
    " augusztus agustus авг август августа",
    "sep sept september septembre septiembre setiembre set settembre setembro wrz wrzesień września"
    " září syys syyskuu eylül szept szeptember septembrie сен сент сентябрь сентября",
    "oct october okt oktober octobre octubre ott ottobre out outubro paź październik października"
    " říjen loka lokakuu ekim octombrie окт октябрь октября",
    "nov november novembre noviembre novembro lis listopad listopada marras marraskuu kasım"
    " noiembrie ноя нояб ноябрь ноября",
    "dec december dez dezember décembre dic diciembre dicembre dezembro des desember gru grudzień"
    " grudnia prosinec joulu joulukuu aralık decembrie дек декабрь декабря",
)
ORDINALS = (
    "first erstes premier primer primero primo primeiro eerste första første pierwszy первый α",
    "second zweites deuxième segundo secondo tweede andra andre andet drugi второй β",
    "third drittes troisième tercer tercero terzo terceiro derde tredje trzeci третий γ",
    "fourth viertes quatrième cuarto quarto vierde fjärde fjerde czwarty четвертый δ",
)
QUARTER = (
    "q qu qtr qrt quarter quart quartal t tr tri trim trimestre trimestrul vierteljahr vj k kv kw"
    " kvartal kvartalet kwartaal kwartał kvt nelj neljännes vuosineljännes čtvrtletí čtvrt štvrťrok"
    " negyedév çeyrek triwulan τρίμηνο кв квартал тримесечие"
)
MONTH = "m mm month monat mois mes mese maand månad måned kuukausi miesiąc месяц"
HALF = "h s hj half halfyear halbjahr halfjaar halvår sem semester semestre półrocze полугодие"
YEAR = (
    "year yr cy jahr année año anno jaar år vuosi rok roku év yıl anul год года annual annuel anual"
    " annuale annuo total totale totaal totalt insgesamt ogółem всего итого"
    " jährlich årlig helår roczne celkem összesen yhteensä toplam yıllık tahun tahunan έτος σύνολο"
)
FILLER = "de del do of the r г calendar"

# What each word stands for in the spellings of `_periods`.
MEANINGS = {
    word: meaning
    for meaning, words in (
        *((names[:3], names) for names in MONTH_NAMES),
        *((str(k), names) for k, names in enumerate(ORDINALS, 1)),
        *(("q", QUARTER), ("m", MONTH), ("h", HALF), ("w", "w"), ("", f"{YEAR} {FILLER}")),
    )
    for word in plain(words).split()
}
WHOLE_YEAR = _any_of(
    f"{YEAR} 年計 暦年 年間 全年 연간", r"(?:annual|year) (?:total|average|avg\.?)", "m13|q05|a01"
)

# The titles of columns.
QUARTERS = _any_of(f"{QUARTER} qq quarters 四半期 季度 분기")
MONTHS = _any_of(f"{MONTH} mo mon months 月 月份 월")
HALVES = _any_of(HALF, "half.year")
DAYS = _any_of("day dd tag jour día giorno dag dzień день 日 일")
TIMES = (
    "date dates datum fecha time period periode perioden periodo periods tid okres quarter qtr"
    " quartal trimestre kvartal kwartaal kwartał vuosineljännes year jahr année año anno jaar år"
    " vuosi rok month monat mois mes mese maand månad måned kuukausi miesiąc zeit zeitraum дата"
    " период год квартал месяц 日付 四半期 時点 年月 期間 年 年度 月 时间 季度 年份 시점 연도 분기"
)
TIME = _any_of(TIMES, "(?:observation.|sas|ref.)date", "time.period")
TIME_WITHIN = re.compile(rf"(?<![^\W\d_])(?:{TIME.pattern}|data|t)(?![^\W\d_])|date")
CORNER = _any_of("title libellé", TIME.pattern)  # stands in the row of names, above the dates
FISCAL = re.compile(r"(?:fiscal|financial)[ _]?(?:year|quarter|qtr)s?|fy|fyear[q]?|fqtr|年度")
ABOUT_DATES = re.compile(  # dates that describe a series, and are not its periods
    r"releas|updat|revis|vintage|publi|realtime|embargo|mise a jour|\bstand\b|series (?:start|end)"
    r"|(?:start|end|first|last)[ _](?:date|period|obs)"
)
VALUE = _any_of(
    "valeur wert valor valore waarde värde verdi arvo wartość значение 値",
    "(?:obs_?|observation )?value(?::.*)?",
)
FLAG = _any_of(
    "codes symbol symbols attribut atrybut qualité",
    ".*(?:flag|status|footnote|comment|obs_(?!value)).*",
    "notes?|value_q|.*__q",
)
CODE = _any_of(
    "id ids fips ags nuts geo iso region country state county province sector kreis land gemeinde"
    " ccode ifs cod kod panel",
    r"(?:.*[ _.(])?(?:id|key)",
    r".*(?:code|codigo|codice|schlussel|коды?|コード|代码|코드)\)?",
    "(?:code|cod|codigo|codice|kod|id)[ _.].*",
)
COUNTER = _any_of(
    "index idx obs observation row rows rownames rowid line no nr num № # _n",
    r"unnamed: \d+|\.\.\.1|n[or]\.|row[ ._]?(?:names|number|no)|lfd\.? ?nr\.?",
)


def is_a(kind: re.Pattern[str], title: str) -> bool:
    return bool(kind.fullmatch(plain(title)))
