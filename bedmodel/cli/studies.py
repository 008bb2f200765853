"""The commands of the design and the studies, and the report."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from typer import Option

from bedmodel.cli.common import (
    AsJson,
    CaseFile,
    EveryRow,
    PlotFile,
    Settings,
    Thermocouple,
    answer,
    draw,
    note,
    open_case,
    progress_bar,
)
from bedmodel.cli.units import asked_units, in_si
from bedmodel.cli.workers import worker_pool

Outlet = Annotated[
    str | None, Option(metavar="T", help="The target outlet temperature, such as 60C.")
]
Confidence = Annotated[
    str | None, Option(metavar="P", help="Meet the target this often, over all errors: 0.9.")
]
Points = Annotated[int, Option(help="How many velocities to solve.")]


def design(
    case_file: CaseFile,
    outlet: Outlet = None,
    duty: Annotated[
        str | None, Option(metavar="Q", help="Or the target duty, such as 2MW; negative to cool.")
    ] = None,
    voidage: Annotated[
        str | None, Option(metavar="E", help="The bed's voidage, such as 0.7.")
    ] = None,
    velocity: Annotated[
        str | None, Option(metavar="U", help="The velocity in the tubes, such as 0.8m/s.")
    ] = None,
    max_length: Annotated[
        str | None, Option(metavar="L", help="The longest tube, heated or not, such as 6m.")
    ] = None,
    max_pressure_drop: Annotated[
        str | None, Option(metavar="P", help="The most that tubes and distributor may lose.")
    ] = None,
    flow_range: Annotated[
        str, Option(metavar="LOW:HIGH", help="The shares of the flow at which to keep the bed.")
    ] = "90%:110%",
    confidence: Confidence = None,
    plain_velocity: Annotated[
        str | None,
        Option(metavar="U", help="The velocity of plain tubes: 1.5 m/s, or 15 m/s for a gas."),
    ] = None,
    overdesign: Annotated[
        str | None, Option(metavar="SHARE", help="At least this much more area, such as 10%.")
    ] = None,
    lengths: Annotated[
        str | None,
        Option(metavar="LIST", help='The tube lengths to choose from: "3, 4, 6 m", metric or us.'),
    ] = None,
    max_shell_pressure_drop: Annotated[
        str | None, Option(metavar="P", help="The most that the shell may lose: 70 kPa by default.")
    ] = None,
    jacket_outlet: Annotated[
        str | None, Option(metavar="T", help="The jacket stream's outlet, which sets its flow.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.toml", help="Write the designed case.")
    ] = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Choose the tubes, the charge and the height that give an outlet temperature or a duty."""
    from bedmodel.output.files.case_files import check_case_path, save_design
    from bedmodel.output.text.design_tables import design_blocks
    from bedmodel.studies.design import study
    from bedmodel.studies.design.request import with_placeholders

    case = open_case(case_file, settings, plot, lambda data: with_placeholders(data, jacket_outlet))
    if output:
        check_case_path(output)
    find = partial(
        study.design,
        case,
        outlet,
        duty=duty,
        voidage=voidage,
        velocity=velocity,
        max_length=max_length,
        max_pressure_drop=max_pressure_drop,
        flow_range=flow_range,
        confidence=confidence,
        plain_velocity=plain_velocity,
        overdesign=overdesign,
        lengths=lengths,
        max_shell_pressure_drop=max_shell_pressure_drop,
        jacket_outlet=jacket_outlet,
    )
    found = find()
    if output:
        save_design(in_si(found, find), output)
        note(f"wrote {output}")
    draw(found, plot)
    answer(found, as_json, *design_blocks(found, every_row))


def size(
    case_file: CaseFile,
    outlet: Outlet = None,
    duty: Annotated[
        str | None, Option(metavar="Q", help="Or the target duty, such as 20kW; negative to cool.")
    ] = None,
    vary: Annotated[
        str,
        Option(
            metavar="KEY",
            help="tube.heated_length, tube.count, flow.velocity, wall.heat_flux, wall.temperature, "
            "or wall.jacket's temperature, inlet_temperature, mass_rate or steam_pressure.",
        ),
    ] = "tube.heated_length",
    confidence: Confidence = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Find the length, or another input, that gives a target outlet temperature or duty."""
    from bedmodel.output.text.study_tables import sizing_blocks
    from bedmodel.studies.sizing import study as sizing

    case = open_case(case_file, settings, plot)
    study = sizing.size(case, outlet, duty=duty, vary=vary, confidence=confidence)
    draw(study, plot)
    answer(study, as_json, *sizing_blocks(study, every_row))


def uncertainty(
    case_file: CaseFile,
    outlet: Outlet = None,
    duty: Annotated[
        str | None, Option(metavar="Q", help="Or the target duty, such as 20kW; negative to cool.")
    ] = None,
    trim_charge: Annotated[
        bool, Option("--trim-charge", help="Trim each sample's charge to the nominal bed height.")
    ] = False,
    samples: Annotated[
        int | None, Option(metavar="N", help="By default 512, or 128 of a transient.")
    ] = None,
    seed: Annotated[int, Option(metavar="S", help="Picks the samples.")] = 0,
    workers: Annotated[
        int | None, Option(min=1, max=512, help="Processes. By default all cores, for long work.")
    ] = None,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Say how sure an answer is: its bands, its chances, and what to measure first."""
    from bedmodel.output.text.uncertainty_tables import uncertainty_blocks
    from bedmodel.studies.uncertainty import study

    case = open_case(case_file, settings, plot)
    is_long = case.transient or (samples or 0) > study.STEADY_SAMPLES
    with worker_pool(workers or (None if is_long else 1)) as pool, progress_bar("samples") as bar:
        found = study.uncertainty(
            case,
            outlet,
            duty=duty,
            trim_charge=trim_charge,
            samples=samples,
            seed=seed,
            executor=pool,
            progress=bar,
        )
    draw(found, plot)
    answer(found, as_json, *uncertainty_blocks(found, every_row))


def curve(
    case_file: CaseFile,
    all_closures: Annotated[
        bool, Option("--all-closures", help="Overlay every wall closure that applies.")
    ] = False,
    points: Points = 40,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Follow the wall coefficient from the packed bed to the empty tube."""
    from bedmodel.output.text.study_tables import curve_rows
    from bedmodel.studies import curves

    case = open_case(case_file, settings, plot)
    study = curves.curve(case, points=points, all_closures=all_closures)
    draw(study, plot)
    answer(study, as_json, study.answer, curve_rows(study, every_row))


def linearity(
    case_file: CaseFile,
    at: Thermocouple = "95/160",
    tolerance: Annotated[
        str, Option(metavar="X", help="On the coefficient (5%), or on the temperature (0.1K).")
    ] = "5%",
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Check the straight-line bulk temperature behind a measured wall coefficient."""
    from bedmodel.output.text.study_tables import linearity_tables
    from bedmodel.studies import linear_check

    study = linear_check.linearity(open_case(case_file, settings, plot), at, tolerance=tolerance)
    draw(study, plot)
    levels, details = linearity_tables(study)
    if every_row:
        answer(study, as_json, study.answer, levels, details)
    else:
        answer(study, as_json, study.headline, levels, study.advice)


def semifluid(
    case_file: CaseFile,
    ratios: Annotated[
        list[str] | None,
        Option("--ratio", metavar="R", help="Restraint height over static height. Repeatable."),
    ] = None,
    packed_height: Annotated[
        str | None, Option(metavar="H", help="Find what gives this packed height.")
    ] = None,
    vary: Annotated[
        str, Option(metavar="WHAT", help="What to find for it: velocity or restraint.")
    ] = "velocity",
    points: Points = 11,
    plot: PlotFile = None,
    settings: Settings = None,
    every_row: EveryRow = False,
    as_json: AsJson = False,
) -> None:
    """Follow the packed section of a semifluidized bed, or find what gives a wanted one."""
    from bedmodel.output.text.study_tables import semifluid_tables
    from bedmodel.studies.semifluid import study as semifluidization

    case = open_case(case_file, settings, plot)
    study = semifluidization.semifluid(
        case, ratios or (), packed_height=packed_height, vary=vary, points=points
    )
    draw(study, plot)
    first = study.answer if every_row else study.headline
    answer(study, as_json, first, *semifluid_tables(study, every_row), study.covers)


def report(
    case_file: CaseFile,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE.html", help="By default, the input's name here."),
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Write one self-contained HTML page on a case or a stored result."""
    from bedmodel.output.files import hdf5
    from bedmodel.output.report import html
    from bedmodel.output.text.tables import headline

    target = output or Path(f"{case_file.stem}.html")
    case = open_case(case_file, settings)  # it also says if a stored result's closures differ
    is_stored = hdf5.is_hdf5(case_file) and not settings
    source = hdf5.load_result(case_file, hdf5.PLOTTED_TIMES) if is_stored else case
    with asked_units():
        result = html.report(source, target)
        if as_json:
            with TemporaryDirectory() as folder:
                result = in_si(result, lambda: html.report(source, Path(folder, "si.html")))
    note(f"wrote {target}")
    answer(result.to_dict() | {"path": str(target)}, as_json, headline(result))
