"""The datasheet: the first part of the report of a jacketed case."""

from collections.abc import Iterator
from dataclasses import replace

from bedmodel.case.sections import Datasheet
from bedmodel.display import figures, percent, show, unit_for
from bedmodel.errors import BedModelError
from bedmodel.output.figures.design_plots import window_figure
from bedmodel.output.figures.plain_matplotlib import default_style
from bedmodel.output.report import datasheet_rows, report_sections
from bedmodel.output.report.datasheet_rows import banded
from bedmodel.output.report.elevation import elevation
from bedmodel.output.report.markup import (
    answer,
    attempted,
    barred_table,
    beside,
    fields,
    note,
    order_pages,
    picture,
    section,
    table,
    text,
)
from bedmodel.output.sketch import sketch
from bedmodel.output.text.design_tables import off_design_rows, window_rows
from bedmodel.output.text.tables import Rows, band_note
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded, runnable
from bedmodel.solver.setup.problem import Problem, resolve
from bedmodel.studies.design.checks import start_up_warnings, unheated_maximum_flow
from bedmodel.studies.design.refusals import tubes
from bedmodel.studies.design.request import at_its_voidage
from bedmodel.studies.design.review import Review, review
from bedmodel.studies.design.window import (
    BedType,
    Exchanger,
    OperatingWindow,
    bed_type_of,
    malfunction_of,
    window_of,
)
from bedmodel.studies.targets import Target
from bedmodel.studies.uncertainty.bands import TRIMMED

#: A run that is short of its target by less than this share of the way meets it.
_CLOSE = 1e-3
#: So many sieve cuts that hold get a line each.
_MOST_CUTS = 4


def _verdict(result: Result, target: Target) -> str:
    value = target.value if target.unit == "K" else abs(target.value)
    goal = f"the target of {show(value, target.unit)}"
    if target.progress(result) < 1 - _CLOSE:
        return f"misses {goal}"
    band = result.bands.get(target.quantity)
    if band and min(map(target.progress_of, (band.low, band.high))) < 1 - _CLOSE:
        return f"meets {goal}, though not over the whole band"
    return f"meets {goal}"


def _answer(result: Result, problem: Problem, reviewed: Review | None) -> str:
    case, (bottom, top) = result.case, result.case.heated_span
    verb = ("cool" if result.heat_duty < 0 else "heat") + "s" * (case.tube.count == 1)
    words = (
        f"{tubes(case.tube.count)} of {show(case.height, 'm')}, jacketed over "
        f"{show(top - bottom, 'm')}, {verb} {show(abs(result.mass_rate), 'kg/s')} of "
        f"{problem.system.fluid.name} from {show(result.inlet_temperature, 'K')} to "
        f"{banded(result, 'outlet_temperature')}, a duty of {show(abs(result.heat_duty), 'W')}"
    )
    if case.transient:
        words += ", at the end of the run" + ", when the flow is reversed" * (result.mass_rate < 0)
    if reviewed and (target := reviewed.target):
        words += f"; that {_verdict(result, target)}"
    return answer(f"{words}.")


def _bands_note(result: Result) -> str:
    """That the bands take the charge as trimmed is said where it is loaded."""
    ranges = "Ranges in brackets are 5-95 % bands. " if result.band else ""
    return note(ranges + band_note(result).removesuffix(TRIMMED))


def _loading(result: Result, problem: Problem) -> str:
    bed, words = result.case.bed, "Share the charge evenly among the tubes."
    if "solids_mass" in result.bands:
        words = (
            "Buy the upper end of the range, and load the lower end, evenly. At the design flow "
            "and temperatures, add particles until the surface stands at that height above the "
            "distributor. The bands assume this trim."
        )
    elif bed.circulation:
        words = (
            "The tubes hold this much while the solids circulate. Add what the maker's downcomer "
            "and chambers hold, and trim the charge until the tubes lose their stated friction."
        )
    elif not bed.has_stock:
        words = (
            "The case gives no charge, so the tubes are taken as refilled at every flow. One real "
            "charge has a far narrower window, which `bedmodel design` finds."
        )
    rows = datasheet_rows.charge_rows(result, problem)
    return section("Loading the charge", table(rows), note(words))


def _resistances(result: Result) -> str:
    overall, shares = result.overall_coefficient, result.resistance_shares
    if not (overall and shares):
        return text("This stored result does not hold them; run its case again.")
    unit, size, _ = unit_for(1 / overall, datasheet_rows.RESISTANCE)
    parts = {name.replace("_", " "): share for name, share in shares.items() if share}
    rows: Rows = [
        (name, figures(1e3 * share / overall / size, 3), percent(share))
        for name, share in (parts | {"total": 1.0}).items()
    ]
    return barred_table(("on the outer area", f"10⁻³ {unit}", "share"), rows, [*parts.values(), 0])


def _window_warnings(result: Result, bed_type: BedType, unheated: float | None) -> Iterator[str]:
    if result.case.transient:
        return
    if malfunction := malfunction_of(result, bed_type):
        cure = "lower the flow, or use more tubes"
        if not malfunction.too_fast:
            cure = "raise the flow, or use fewer tubes"
        yield (
            f"the design point lies outside the window: there {malfunction.text}; {cure}, or let "
            "`bedmodel design` choose the tubes and their charge"
        )
    else:
        yield from start_up_warnings(result.mass_rate, unheated)


def _off_design(
    result: Result, reviewed: Review, window: OperatingWindow | None, unheated: float | None
) -> Iterator[str]:
    """Of many sieve cuts, those that hold share a line."""
    rows, bed_type = list(reviewed.off_design), reviewed.exchanger.bed_type
    held = [row for row in rows if row.name == "sieve_cut" and row.holds]
    if len(held) > _MOST_CUTS:
        rows = [row for row in rows if row not in held]
        rows.append(replace(held[0], label=f"{len(held)} sieve cuts, each"))
    has_surface = bed_type not in (BedType.PLAIN, BedType.CIRCULATING)
    heading, *lines = off_design_rows(rows, has_surface)
    yield table([("", *heading[1:]), *lines], headed=True)
    if window is None:
        yield text(
            "No flow keeps this bed as it should be. `bedmodel design` finds a charge that works."
        )
    elif bed_type is not BedType.PLAIN:
        yield table(window_rows(window, result.mass_rate, unheated)[1:])
    words = "The jacket's conditions are the same at every flow."
    if (circulation := result.case.bed.circulation) and circulation.voidage:
        words += (
            " So is the voidage, which the loop's charge fixes. Once the liquid is slower than the "
            "terminal velocity, the circulation rests on the downcomer, which the model leaves out."
        )
    elif circulation:
        words += " So is the solids rate, which a real downcomer would not keep up at a low flow."
    yield note(words)


def _plain_exchanger(result: Result, reviewed: Review) -> str:
    parts = [text(reviewed.comparison)]
    if reviewed.plain_tube:
        parts.append(table(datasheet_rows.plain_rows(result, reviewed.plain_tube), headed=True))
    return section("Compared with a plain exchanger", *parts)


def _window_picture(result: Result, exchanger: Exchanger, window: OperatingWindow | None) -> str:
    with default_style():
        figure = window_figure(exchanger, window, result)
    return picture(figure, "The bed and the outlet against the flow")


def datasheet(result: Result, preamble: str) -> Iterator[str]:
    """The two pages to order from, and the sections that back them. `preamble` is HTML."""
    case, sheet = result.case, result.case.datasheet or Datasheet()
    with guarded():
        problem = resolve(case)
    bed_type = bed_type_of(case, packed=result.regime == "packed")
    exchanger = Exchanger(at_its_voidage(case), bed_type, result.mass_rate)
    reviewed = window = unheated = None
    studied = []
    if not case.transient:
        try:
            runnable(exchanger.case)  # The case of a stored result may be refused.
            unheated = unheated_maximum_flow(exchanger) if case.bed.has_stock else None
            window, reviewed = window_of(exchanger), review(result)
        except BedModelError as error:
            studied.append(section("Off design", text(f"Not available: {error}.")))
    if reviewed:
        studied.append(section("Off design", *_off_design(result, reviewed, window, unheated)))
        if reviewed.comparison:
            studied.append(_plain_exchanger(result, reviewed))

    view = elevation(result, problem, bed_type, reviewed)
    widened = [note("Single tubes show the bed, and are widened.")] if view.fillings else []
    drawn = [section("Sketch, to scale", sketch(view), *widened)]
    if case.particles:
        drawn.append(_loading(result, problem))
    built = [
        section("Tubes and shell", table(datasheet_rows.geometry_rows(result, problem))),
        section("Particles", table(datasheet_rows.bed_rows(result, problem))),
    ]
    heat = section("Heat transfer", table(datasheet_rows.heat_rows(result, reviewed)))
    drops = section(
        "Pressure drops", table(datasheet_rows.pressure_rows(result, bed_type, reviewed))
    )
    yield order_pages(
        [
            _answer(result, problem, reviewed),
            fields([("Tag", sheet.tag or ""), ("Revision", sheet.revision or "")]),
            "" if case.transient else _bands_note(result),
            preamble,
            report_sections.warnings(result, *_window_warnings(result, bed_type, unheated)),
            beside(drawn, built),
            section("Streams", table(datasheet_rows.stream_rows(result, problem), headed=True)),
            beside([heat], [drops]),
            *studied,
        ]
    )
    yield section("Resistances", _resistances(result))
    if case.transient:
        yield report_sections.answers(result)
    elif reviewed:
        yield attempted("Operating window", lambda: [_window_picture(result, exchanger, window)])
    yield report_sections.second_opinions(result)
