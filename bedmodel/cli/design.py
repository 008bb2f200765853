"""The command that designs an exchanger."""

from pathlib import Path
from typing import Annotated

from typer import Option

from bedmodel.cli.common import AsJson, CaseFile, PlotFile, Settings, answer, draw, note, open_case


def design(
    case_file: CaseFile,
    outlet: Annotated[
        str | None, Option(metavar="T", help="The target outlet temperature, such as 60C.")
    ] = None,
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
    confidence: Annotated[
        str | None, Option(metavar="P", help="Meet the target this often, such as 0.9.")
    ] = None,
    plain_velocity: Annotated[
        str | None,
        Option(metavar="U", help="The velocity of plain tubes: 1.5 m/s, or 15 m/s for a gas."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.toml", help="Write the designed case.")
    ] = None,
    plot: PlotFile = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Choose the tubes, the charge and the height that give an outlet temperature or a duty."""
    from bedmodel.output.files.case_files import check_case_path, save_design
    from bedmodel.output.text.design_tables import design_blocks
    from bedmodel.output.text.tables import band_note
    from bedmodel.studies.design import study

    case = open_case(case_file, settings, plot)
    if output:
        check_case_path(output)
    found = study.design(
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
    )
    if output:
        save_design(found, output)
        note(f"wrote {output}")
    draw(found, plot)
    answer(found, as_json, case.title, *design_blocks(found), band_note(found), found.answer)
