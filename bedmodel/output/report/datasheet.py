"""The datasheet: the first part of the report of a jacketed case."""

from collections.abc import Iterator
from functools import partial

from bedmodel.display import figures, percent, show
from bedmodel.output.figures.design_plots import window_figure
from bedmodel.output.figures.plain_matplotlib import default_style
from bedmodel.output.report import datasheet_rows, report_sections
from bedmodel.output.report.markup import (
    attempted,
    barred_table,
    beside,
    headline,
    note,
    picture,
    section,
    table,
    text,
)
from bedmodel.output.text.design_tables import window_rows
from bedmodel.output.text.tables import Rows, band_note
from bedmodel.solver.results.result import Result
from bedmodel.solver.run import guarded, runnable
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.design.checks import start_up_warnings, unheated_maximum_flow
from bedmodel.studies.design.request import at_its_voidage
from bedmodel.studies.design.window import (
    BedType,
    Exchanger,
    bed_type_of,
    malfunction_of,
    window_of,
)


def _headline(result: Result) -> Iterator[str]:
    bottom, top = result.case.heated_span
    rows: Rows = [
        ("heat duty", show(result.heat_duty, "W")),
        ("outlet temperature", show(result.outlet_temperature, "K")),
        ("tubes × heated length", f"{result.case.tube.count} × {show(top - bottom, 'm')}"),
    ]
    if result.overall_coefficient:
        rows += [
            ("outer area", show(result.outer_area, "m2")),
            ("overall coefficient", show(result.overall_coefficient, "W/(m2 K)")),
        ]
    yield headline(rows)
    ends = ""
    if band := result.band:
        ends = f"The outlet's 5-95 % band is {show(band.low, 'K')} to {show(band.high, 'K')}. "
    yield note(ends + band_note(result))


def _resistances(result: Result) -> str:
    overall, shares = result.overall_coefficient, result.resistance_shares
    if not (overall and shares):
        return text("This stored result does not hold them; run its case again.")
    rows: Rows = [
        (name.replace("_", " "), figures(1e3 * share / overall, 3), percent(share))
        for name, share in shares.items()
    ]
    rows.append(("total", figures(1e3 / overall, 3), percent(1)))
    return barred_table(("", "m² K/kW, on the outer area", "share"), rows, [*shares.values(), 0])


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


def _window(result: Result, exchanger: Exchanger, unheated: float | None) -> Iterator[str]:
    case, bed_type = exchanger.case, exchanger.bed_type
    runnable(case)  # The case of a stored result may be refused, and then has no window.
    if (window := window_of(exchanger)) is None:
        yield text(
            "No flow keeps this bed as it should be. `bedmodel design` finds a charge that works."
        )
    else:
        yield table(window_rows(window, result.mass_rate, unheated))
    with default_style():
        figure = window_figure(exchanger, window, result)
    yield picture(figure, "The bed and the outlet against the flow")
    held = "The jacket's conditions are the same at every flow."
    if bed_type is BedType.STATIONARY and not case.bed.has_stock:
        held += (
            " The case gives no charge, so the tubes are refilled at every flow. One real charge "
            "has a far narrower window, which `bedmodel design` finds."
        )
    elif case.bed.circulation and case.bed.circulation.voidage:
        held += (
            " So is the voidage, which the loop's charge fixes. Once the liquid is slower than the "
            "terminal velocity, the circulation rests on the downcomer, which the model leaves out."
        )
    elif case.bed.circulation:
        held += " So is the solids rate, which a real downcomer would not keep up at a low flow."
    yield note(held)


def datasheet(result: Result) -> Iterator[str]:
    """The sections that describe the exchanger."""
    with guarded():
        problem = resolve(result.case)
    bed_type = bed_type_of(result.case, packed=result.regime == "packed")
    exchanger, unheated = Exchanger(at_its_voidage(result.case), bed_type, result.mass_rate), None
    if result.case.bed.has_stock and not result.case.transient:
        unheated = unheated_maximum_flow(exchanger)
    yield from _headline(result)
    yield report_sections.warnings(result, *_window_warnings(result, bed_type, unheated))
    yield section("Streams", table(datasheet_rows.stream_rows(result, problem), headed=True))
    yield beside(
        section("Geometry", table(datasheet_rows.geometry_rows(result, problem))),
        section("Particles and charge", table(datasheet_rows.bed_rows(result, problem))),
    )
    yield beside(
        section("Heat transfer", table(datasheet_rows.heat_rows(result))),
        section("Pressure drops", table(datasheet_rows.pressure_rows(result, bed_type))),
    )
    yield section("Resistances", _resistances(result))
    if result.case.transient:
        yield report_sections.answers(result)
    else:
        yield attempted("Operating window", partial(_window, result, exchanger, unheated))
    yield report_sections.second_opinions(result)
