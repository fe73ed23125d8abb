"""Records on the calendar: cutting them at a date, and bringing them to longer periods.

Time is counted in months from the year 0. An origin has the month of its ``start``, and an amount
the last month that it covers, ``valued``.
"""

import calendar
import itertools
import re
from datetime import date

import numpy as np
import pandas as pd

from ...errors import DataError
from .grid import nonzero, origins_to_an_age
from .periods import (
    LAST_DAY,
    Periods,
    as_labels,
    is_split_year,
    parse_periods,
    period_name,
    require_whole_last_period,
    unequal_periods,
)
from .sheet import (
    MONTHS_IN,
    MOST_PERIODS,
    Log,
    Options,
    as_cell,
    quote,
    require_within,
    text_of,
    what_blanks_mean,
)

_EITHER_WAY = re.compile(r"(0?\d|1[012])[-/.](0?\d|1[012])[-/.]\d{2,4}")


def require_periods(down: Periods, across: Periods, options: Options) -> None:
    """Refuse the dates of single claims or payments, unless the options say how to group them."""
    needs = {'period="year"': not options.period, "add_up=True": not options.add_up}
    needs["incremental=True"] = across.scattered and not options.incremental
    if (down.scattered or across.scattered) and any(needs.values()):
        raise DataError(
            "The dates are scattered, as those of single claims or payments are, and do not mark "
            f"periods. If that is what they are, pass {', '.join(k for k in needs if needs[k])}."
            + " The period may also be a half-year, quarter or month."
            * (not options.period)
        )


def add_months(
    table: pd.DataFrame, down: Periods, across: Periods, dated: bool, options: Options
) -> pd.DataFrame:
    """The records with ``start`` and ``valued``, and the ``moment`` that as_at is compared with."""
    length = _length(down)
    start = table["origin"].map(down.start).to_numpy(float)
    ends = all(point % length == length - 1 for point in down.points) or {*down.day.values()} == {
        31
    }
    if down.length < length and ends:  # 2019-12-31 stands for the year 2019
        start = start - length + 1
    if dated and across.calendar:
        moment = (
            table["age"].map({label: across.end(label) for label in across.start}).to_numpy(float)
        )
        valued = np.floor(moment)
        if {*across.day.values()} == {1}:  # the day after a period, or else its first day
            after = (valued > start)[nonzero(table["amount"].to_numpy())].all()
            valued += -1 if after else _length(across) - 1
        return table.assign(start=start, valued=valued, moment=moment)
    age, step, first = table["age"].map(across.start).to_numpy(float), across.step, across.points[0]
    count = np.round((age - first) / (step or 1)) + (max(first, 1) if step == 1 else 1)
    paid = nonzero(table["amount"].to_numpy())
    last = pd.Series(count[paid]).groupby(start[paid]).max()  # each origin's number of ages
    in_months = step in (3, 6, 12) or ages_of_two_dates(down, across)
    unit = length if dated else int(step or 1) if in_months else _unit(last, length)
    if unit != length and not (options.period or in_months):
        raise unequal_periods(length, unit)
    if dated:
        valued = start.min() + count * length - 1
    elif unit > length and not down.scattered and down.step:
        _require_common_dates(last, unit)
        valued = (start // unit + count) * unit - 1
    elif in_months:
        valued = start + age + ((step or 0) if first == 0 else 0) - 1
    else:
        valued = start + count * unit - 1
    return table.assign(start=start, valued=valued, moment=valued + LAST_DAY)


def ages_of_two_dates(down: Periods, across: Periods) -> bool:
    """Whether ages in months end whole periods and one part of a period: 8, 12, 20, 24, 32."""
    length, ages = _length(down), across.points
    return (
        not across.calendar
        and length in (6, 12)
        and length in ages[:-1]
        and len({age % length for age in ages}) == 2
        and across.gap is not None
    )


def require_whole_periods(table: pd.DataFrame, months: int) -> None:
    """Refuse records whose latest valuation is out of step with the earlier ones."""
    valued = table["valued"][table["amount"].notna()].unique()
    require_whole_last_period(
        Periods({str(period_name(int(v), 1)): v for v in valued}, True), months
    )


def _length(periods: Periods) -> int:
    """The months in each period of a run, in which some may be absent."""
    if periods.length > 1 or periods.scattered:
        return periods.length
    return int(np.gcd.reduce([12, *np.diff(periods.points).astype(int)])) if periods.step else 1


def _require_common_dates(last: pd.Series, unit: int) -> None:
    """Refuse ages longer than the origins, unless they end on dates that all origins share."""
    if (last.index // unit + last).nunique() > 1:
        raise DataError(
            f"The ages are {unit} months long, and each origin seems to count them from its own "
            "start. The origins then share no valuation date, and no option can add them up. Give "
            "each amount its valuation date, or value every origin at each of its own periods."
        )


def _unit(last: pd.Series, length: int) -> int:
    """The months in a numbered age: an origin's, unless the lengths of the rows say otherwise."""
    if last.empty:
        return length
    longer = length * origins_to_an_age(last.to_numpy(np.intp))
    if longer > length and longer in MONTHS_IN.values():
        return longer

    def on_diagonal(unit: int) -> int:
        ends = last.index + unit * last
        return int((ends == ends.max()).sum())

    best = max((unit for unit in MONTHS_IN.values() if unit <= length), key=on_diagonal)
    return best if on_diagonal(best) > max(1, len(last) / 2) else length


def _moment(as_at: object, *labels: Periods) -> float:
    """The end of the year, period or day that ``as_at`` names."""
    text = text_of(as_cell(as_at))
    for periods in labels:  # 2003-02 is a half-year if the table's own labels are
        for label in periods.start if periods.calendar and periods.length > 1 else ():
            if text_of(label) == text:
                return periods.end(label)
    text += "-31" * bool(re.fullmatch(r"\d{4}-(0\d|1[012])", text))
    found = parse_periods([text])
    if found is None or not found.calendar or _EITHER_WAY.fullmatch(text):
        raise ValueError(
            f'as_at must be a year, a period or a date, as "2023Q2" or "2023-06-30", not {as_at!r}.'
        )
    return found.end(text)


def cut(
    table: pd.DataFrame, down: Periods, across: Periods, options: Options, log: Log
) -> pd.DataFrame:
    """The records that were known at ``as_at``."""
    if options.as_at is None:
        return table
    as_at = text_of(as_cell(options.as_at))
    newest = max(down.start, key=down.start.__getitem__)
    if is_split_year(newest) and not across.calendar and not is_split_year(as_at):
        raise DataError(
            f"A label such as {quote(newest)} does not say when the year ends, so as_at must name "
            f'the last one to keep, as in as_at="{newest}".'
        )
    moment = _moment(options.as_at, down, across) + 1e-6
    kept = table[(table["moment"] <= moment) & (table["start"] <= moment)]
    if kept["amount"].isna().all():
        first = period_name(int(table["valued"].min()), 1)
        raise DataError(f"Nothing was known at as_at={options.as_at!r}: the data begin in {first}.")
    log.facts["as at"] = as_at
    if dropped := table["amount"].count() - kept["amount"].count():
        log.notes.append(f"Dropped the {dropped:,} amount(s) valued after {as_at}.")
    latest = int(kept["valued"].max())
    assumed = down.length == 12 and not across.calendar and as_at not in map(text_of, down.start)
    if dropped and assumed and latest + 1 + LAST_DAY <= moment:
        log.doubts.append(
            f"The origins were taken as calendar years, so the last valuation kept is that of "
            f"{period_name(latest, 1)}. If your years end in another month, give as_at the label "
            "of the last one to keep."
        )
    return kept


def are_payments(dates: Periods, options: Options) -> bool:
    """Whether amounts are dated when they were paid, and not at the ends of regular periods."""
    irregular = dates.sparse or (bool(dates.day) and len(dates.points) < len(dates.start))
    listed = dates.scattered or (options.add_up and dates.calendar and irregular)
    return options.incremental and listed


def _date(moment: float) -> date:
    year, month = divmod(int(moment), 12)
    day = min(round(100 * (moment % 1)), calendar.monthrange(year, month + 1)[1])
    return date(year, month + 1, day)


def _months_ending_on(day: int, moments: pd.Series) -> pd.Series:
    """The month of each moment, if every month ends on this day at the latest."""
    return moments.map({m: int(m) + (_date(m).day > day) for m in moments.unique()}).astype(float)


def regroup(
    table: pd.DataFrame, down: Periods, across: Periods, options: Options, log: Log
) -> tuple[pd.DataFrame, list[object], list[object]]:
    """The records with their rows and columns in periods of the length that ``period`` names."""
    months, length = MONTHS_IN[str(options.period)], _length(down)
    gaps = across.calendar and across.sparse
    payments, day = are_payments(across, options), 31
    if not down.scattered:
        down.require_even("origin", options.incremental, options.fills or options.add_up)
    paid = nonzero(table["amount"].to_numpy())
    if (early := paid & (table["valued"] < table["start"])).any():
        raise DataError(f"The amount on line {early.idxmax()} is dated before its origin began.")
    if payments:
        latest = _end_of_payments(table, down, across, months, options, log)
        if options.as_at is not None:
            day = round(100 * (_moment(options.as_at, down, across) % 1))
            table = table.assign(valued=_months_ending_on(day, table["moment"]))
    else:
        zeros_count = options.future_zeros is False or not paid.any()
        latest = table["valued"][table["amount"].notna() if zeros_count else paid].max()
    table = table[table["valued"].between(table["start"], latest)].sort_values(
        "valued", kind="stable"
    )
    if table["amount"].isna().all():
        raise DataError("No amounts were found in the table.")
    start, valued = table["start"], table["valued"]
    step = int(np.gcd.reduce((latest - valued).astype(int))) or months
    if not payments and not (gaps and options.fills):
        require_whole_periods(table, months)
    if months % length or (months % step and not payments):
        raise DataError(
            f'period="{options.period}" does not fit: the origins are {length} months long and the '
            f"valuations {step} months apart, and neither can be split."
        )
    oldest = (valued - start)[table["amount"].notna()].max()
    if options.incremental and not options.fills:
        _require_every_increment(table, latest, oldest, step)
    first = start.min() if length == months else start.min() // months * months
    i = (start - first) // months
    rows = int(i.max()) + 1
    require_within(rows, MOST_PERIODS, "origin periods")

    def column(month: pd.Series) -> pd.Series:
        return (latest - first) // months - (latest - month) // months - i

    j = column(valued)
    origins: list[object] = [period_name(int(first) + k * months, months) for k in range(rows)]
    if length == months and not down.scattered and len(down.points) == rows:
        origins = as_labels([*table.groupby(i.to_numpy())["origin"].first()])
    end = _date(latest + day / 100)
    log.notes.append(f"Grouped by {options.period}, up to {end}.")
    exposed = latest - first - (rows - 1) * months + end.day / _date(latest + LAST_DAY).day
    if exposed < months:
        log.notes.append(
            f"Only {exposed:.3g} of the {months} months of origin {origins[-1]} have passed. The "
            "chain ladder projects it to a whole period, claims that are yet to occur included."
        )
    table = table.assign(
        i=i.astype(np.intp),
        j=j.astype(np.intp),
        on_time=(latest - valued) % months == 0,
        begins=column(start),
        ends=column(start + oldest + 1),
    )
    columns = (latest - first) // months if payments else j[table["amount"].notna()].max()
    require_within(columns, MOST_PERIODS, "development periods")
    if payments:  # so that the grid reaches the valuation date, even if no payment does
        table = pd.concat(
            [table, table[table["i"] == 0].iloc[:1].assign(j=int(columns), amount=0.0)]
        )
    return table[table["j"] <= columns], origins, list(range(int(columns) + 1))


def _end_of_payments(
    table: pd.DataFrame, down: Periods, across: Periods, months: int, options: Options, log: Log
) -> int:
    """The last month that a list of payments covers: that of as_at, or the end of a period."""
    for dates in (down, across) if months < 12 or options.as_at is not None else ():
        if all(_EITHER_WAY.fullmatch(text_of(label)) for label in dates.start):
            log.doubts.append(
                "The dates may have the day or the month first. Write them as 2023-06-30."
            )
            break
    if (blank := table["amount"].isna()).any():
        log.doubts.append(f"The payment on line {blank.idxmax()} has no amount, and was left out.")
    days = [_date(moment) for moment in np.unique(table["moment"])]
    if options.as_at is not None:
        end = int(_moment(options.as_at, down, across))
        if end - table["valued"].max() >= months:
            log.doubts.append(
                f"The last payment is on {days[-1]}, so the whole latest {options.period} was read "
                f'as nothing paid. If the list stops there, pass as_at="{days[-1]}".'
            )
        return end
    last = int(table["valued"].max())
    end = last // months * months + months - 1
    silence = (_date(end + LAST_DAY) - days[-1]).days
    usual = max([7, *((b - a).days for a, b in itertools.pairwise(days[-50:]))])
    unusual = silence >= min(15 * months, 2 * usual)
    if end > last or (unusual and len({*across.day.values()}) > 1):
        stop = days[-1] if len({*across.day.values()}) > 1 else period_name(last, 1)
        (log.doubts if unusual else log.notes).append(
            f"The last payment is dated {stop}, but its {options.period} was taken as complete. If "
            f'the list stops there, the reserve will be too low: pass as_at="{stop}".'
        )
    return end


def _require_every_increment(table: pd.DataFrame, latest: float, oldest: float, step: int) -> None:
    """Refuse a hole among the short periods, which their sum would hide."""
    origins = table.groupby("start")
    found = origins["amount"].count()
    start = found.index.to_numpy()
    first = start + (latest - start) % step
    due = (np.minimum(latest, start + oldest) - first) // step + 1
    parts = origins["valued"].agg(lambda valued: valued.value_counts().max())
    if (short := found < due * parts).any():
        origin = text_of(origins["origin"].first()[short.idxmax()])
        raise DataError(
            f"An increment of origin {origin} is missing, though it lies in "
            f"the past. {what_blanks_mean(True)}"
        )
