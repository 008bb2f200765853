"""The parts of the page. Shiny escapes every text that is put into a tag."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path

from htmltools import HTML, Tag, TagChild, TagList, tags
from shiny import ui

from bedmodel.display import show
from bedmodel.explore.controls import FLOWS, Control
from bedmodel.materials.particles import MATERIALS
from bedmodel.solver.results.result import Result

#: Each study by its command's name: its tab, and its options with an example or their default.
STUDIES = {
    "design": (
        "Design",
        {
            "outlet": "45 °C",
            "duty": "-400 kW",
            "lengths": "3, 4, 6 m",
            "max_length": "6 m",
            "overdesign": "10 %",
            "confidence": "90 %",
        },
    ),
    "linearity": ("Linearity", {"at": "95/160", "tolerance": "5 %"}),
    "semifluid": ("Packed height", {"ratio": "2"}),
}
#: Each download's label and ending.
DOWNLOADS = {
    "case": ("Case", ".toml"),
    "result": ("HDF5 result", ".h5"),
    "datasheet": ("Datasheet", ".html"),
    "design_case": ("Designed case", ".toml"),
    "design_datasheet": ("Its datasheet", ".html"),
}
STEPS = 200
#: The shipped case, and its outlet, that show a design at one click.
DESIGN_EXAMPLE = {"data-case": "shell-and-tube-cooler", "data-outlet": "45 °C"}


def _field(key: str, entry: Tag, *below: TagChild) -> Tag:
    name = tags.label(key.rpartition(".")[2].replace("_", " "), for_=key)
    fault = tags.div(class_="fault", id=f"{key}-fault", role="alert")
    entry.attrs.update({"id": key, "data-key": key, "aria-describedby": f"{key}-fault"})
    return tags.div(name, entry, *below, fault, class_="field")


def _slider(control: Control) -> Tag:
    text = tags.input(type="text", value=control.text, placeholder="none", spellcheck="false")
    slider = tags.input(type="range", max=STEPS, data_slides=control.key, aria_label=control.key)
    marks = ui.output_ui("marks") if control.key in FLOWS else None
    return _field(control.key, text, slider, marks)


def fields(controls: Iterable[Control], material: str | None, opening: int) -> Tag:
    """A field and a slider for each control, under the name of its section."""
    made = [(control.key.rpartition(".")[0], _slider(control)) for control in controls]
    if material:
        options = [tags.option(name, selected=name == material) for name in MATERIALS]
        before = [section for section, _ in made if section.startswith(("flow", "trans", "wall"))]
        made.insert(len(before), ("particles", _field("particles.material", tags.select(options))))
    groups = groupby(made, lambda pair: pair[0])
    sets = [tags.fieldset(tags.legend(name), [x for _, x in own]) for name, own in groups]
    return tags.div(sets, data_opening=opening)


def marks(places: Mapping[str, float]) -> TagList:
    """The ticks beneath the flow's slider."""
    ticks = TagList()
    for name, place in places.items():
        symbol, _, index = name.partition("_")
        kind, style = "tick" if index else "tick below", f"left: {100 * place:.1f}%"
        ticks.append(tags.span(symbol, tags.sub(index), style=style, class_=kind))
    return ticks


def brief(result: Result) -> Tag:
    """What a narrow screen keeps in sight beneath the picture, with a link to the rest."""
    count = len(result.warnings)
    link = tags.a(f"{count} warning{'s' * (count > 1)}" if count else "more", href="#numbers")
    outlet = show(result.outlet_temperature, "K")
    return tags.div(
        f"{result.regime}, outlet {outlet}: " * (result.time is None), link, class_="brief"
    )


def downloads(*names: str) -> list[Tag]:
    """A button for each download, and a place for the reason why one fails."""
    style = "btn btn-default btn-sm"
    buttons = [tags.button(DOWNLOADS[x][0], id=x, class_=style, data_download="") for x in names]
    return [*buttons, tags.p(class_="fault", role="alert")]


def _study(name: str) -> Tag:
    options = [
        ui.input_text(f"{name}_{option}", option.replace("_", " "), placeholder=f"e.g. {example}")
        for option, example in STUDIES[name][1].items()
    ]
    button = tags.button(STUDIES[name][0], id=f"{name}_go", class_="btn btn-primary action-button")
    form = tags.form(*options, button, class_="options")
    if name == "design":
        label = "Example: {data-case} to {data-outlet}".format_map(DESIGN_EXAMPLE)
        form.append(tags.button(label, {**DESIGN_EXAMPLE}, id="example", type="button"))
    return tags.div(form, ui.output_ui(f"{name}_answer"), class_="study")


def page(cases: Mapping[str, str], first: str) -> Tag:
    """The whole page. `cases` has the label of each case that can be picked."""
    time = tags.input(type="range", id="clock", aria_label="time", hidden=True)
    bed = tags.div(
        tags.div(ui.output_ui("picture"), time, class_="picture"),
        tags.div(
            ui.output_ui("numbers"),
            tags.div("Download", *downloads("case", "result", "datasheet"), class_="downloads"),
            tags.pre(ui.output_text("command", inline=True), tabindex="0", aria_label="command"),
            class_="numbers",
        ),
        id="run",
    )
    editor = ui.input_text_area(
        "text", "The case, as TOML", rows=22, width="100%", spellcheck="false"
    )
    apply = ui.input_action_button("apply", "Apply", class_="btn-primary")
    running = tags.p("Stale: ", tags.progress(aria_label="run"), id="running", hidden=True)
    tabs = ui.navset_underline(
        ui.nav_panel("Bed", bed, value="bed"),
        *(ui.nav_panel(title, _study(name), value=name) for name, (title, _) in STUDIES.items()),
        ui.nav_panel("Text", editor, apply, tags.div(class_="fault", id="-fault"), value="text"),
        id="tab",
        header=tags.div(running, ui.output_ui("status"), role="status", class_="status"),
    )
    here = Path(__file__).parent
    return ui.page_fluid(
        ui.head_content(
            tags.link(rel="icon", href="data:,"),
            tags.style(HTML((here / "page.css").read_text("utf-8"))),
            tags.script(HTML((here / "page.js").read_text("utf-8"))),
        ),
        tags.header(tags.h1("bedmodel"), ui.input_select("picked", "Case", cases, selected=first)),
        tags.main(tags.div(ui.output_ui("fields"), id="inputs"), tags.div(tabs, id="outputs")),
        title="bedmodel explore",
        lang="en",
    )
