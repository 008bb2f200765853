"""What the page shows and offers for a case. All but `rate` takes long, and runs in a worker."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import bedmodel
from bedmodel.errors import BedModelError
from bedmodel.explore.controls import FLOWS, Control, controls_of, flow_marks
from bedmodel.explore.draft import Draft
from bedmodel.output.report import markup
from bedmodel.output.text.design_tables import design_blocks
from bedmodel.output.text.study_tables import linearity_tables, semifluid_tables
from bedmodel.output.text.tables import Rows, run_blocks
from bedmodel.solver.results.result import Result


@dataclass(frozen=True, eq=False)
class Rating:
    """A draft with its run, or else with the `error` and the key that it stands beside."""

    draft: Draft
    controls: list[Control] = field(default_factory=list)
    result: Result | None = None
    error: str = ""
    culprit: str = ""


class Details(NamedTuple):
    """What follows a run: its numbers with their bands, and the marks on the flow's slider."""

    draft: Draft
    numbers: str
    marks: dict[str, float]


class Request(NamedTuple):
    """A study by its command's name, with the text of each option that is given."""

    study: str
    draft: Draft
    options: Mapping[str, str]


class Answer(NamedTuple):
    """A study as HTML. A design also has its case."""

    request: Request
    html: str
    designed: Draft | None = None


def rate(draft: Draft, progress: Callable[[float], None]) -> Rating:
    """Solve a draft."""
    controls: list[Control] = []
    try:
        case = draft.case()
        controls = controls_of(case, replace(draft, settings=()).case())
        return Rating(draft, controls, bedmodel.solve(case, progress=progress))
    except BedModelError as error:
        return Rating(draft, controls, error=str(error), culprit=draft.culprit())


def _html(blocks: Iterable[Rows | str | None], warnings: Iterable[str], figure: str = "") -> str:
    """A command's output: the answer, the warnings, any figure, and its tables and notes."""
    answer, *others = filter(None, blocks)
    parts = [
        markup.note(block) if isinstance(block, str) else markup.table(block, len(block[-1]) > 2)
        for block in others
    ]
    return markup.answer(str(answer)) + markup.listed(warnings) + figure + "".join(parts)


def numbers(result: Result) -> str:
    """What `run` prints."""
    return _html(run_blocks(result, "", False), result.warnings)


def details(draft: Draft, controls: list[Control], steady: Result | None) -> Details:
    """The marks, and the bands of a steady run."""
    flow = next((control for control in controls if control.key in FLOWS), None)
    marks = flow_marks(draft.case(), flow) if flow else {}
    if steady is None:
        return Details(draft, "", marks)
    try:
        return Details(draft, numbers(bedmodel.with_band(steady)), marks)
    except BedModelError as error:
        return Details(draft, numbers(steady) + fault(error), marks)


def fault(error: object) -> str:
    """A message as the command line gives it."""
    return f'<p class="fault" role="alert">{markup.safe(str(error))}</p>'


def _study(request: Request) -> Answer:
    case, designed = request.draft.case(), None
    options: dict[str, Any] = dict(request.options)
    found: Any
    if request.study == "design":
        found = bedmodel.design(case, **options)
        blocks, name = design_blocks(found, False), f"{request.draft.stem}-design.toml"
        with bedmodel.shown_in("si"):
            text = file_of(lambda path: bedmodel.save_design(found, path), name).decode()
        designed = Draft.typed(name, text)
    elif request.study == "linearity":
        found = bedmodel.linearity(case, **options)
        blocks = [found.headline, linearity_tables(found)[0], found.advice]
    else:
        found = bedmodel.semifluid(case, options.get("ratio", ()))
        blocks = [found.headline, *semifluid_tables(found, False), found.covers or ""]
    figure = markup.picture(bedmodel.plot(found), f"The figure of {request.study}")
    return Answer(request, _html(blocks, found.warnings, figure), designed)


def study(request: Request) -> Answer:
    """A design, the linearity's verdict or the packed section; or why there is none."""
    try:
        return _study(request)
    except BedModelError as error:
        return Answer(request, fault(error))


def file_of(write: Callable[[Path], object], name: str) -> bytes:
    """What a function writes, in a folder that is gone afterwards."""
    with TemporaryDirectory() as folder:
        write(path := Path(folder, f"file{Path(name).suffix}"))
        return path.read_bytes()


def download(draft: Draft, ending: str) -> bytes:
    """The case, the result file, or the page that `report` writes."""
    if ending == ".toml":
        return draft.written().encode(errors="replace")
    case = draft.case()
    if ending == ".html":
        return file_of(lambda path: bedmodel.report(case, path), "report.html")
    with bedmodel.shown_in("si"):
        if case.transient:
            return file_of(lambda path: bedmodel.solve_to_file(case, path), "result.h5")
        result = bedmodel.with_band(bedmodel.solve(case))
        return file_of(lambda path: bedmodel.save_result(result, path), "result.h5")
