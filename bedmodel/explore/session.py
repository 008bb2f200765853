"""One open page: which work each change starts, and where its answer goes."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping
from concurrent.futures import Executor
from dataclasses import asdict, replace
from functools import partial
from typing import Any, Generic, TypeVar
from urllib.parse import quote

from htmltools import HTML, TagChild, TagList, tags
from shiny import Inputs, Outputs, Session, reactive, render, req, ui
from starlette.responses import PlainTextResponse, Response

from bedmodel.display import show, shown_in, shown_system
from bedmodel.errors import BedModelError
from bedmodel.explore import answers, layout
from bedmodel.explore.answers import Answer, Details, Rating, Request
from bedmodel.explore.controls import FLOWS
from bedmodel.explore.draft import Draft
from bedmodel.output.profile_sketch import profile_sketch

Job = TypeVar("Job")
Done = TypeVar("Done")
#: The bands wait for a slider to rest this many seconds. A longer run shows its progress.
REST = 0.25


def known(value: Done | None) -> Done:
    """A value. Until there is one, the output or the effect that asks for it waits."""
    req(value is not None)
    assert value is not None
    return value


def _in_units(units: str, work: Callable[..., Done], *arguments: object) -> Done:
    with shown_in(units):
        return work(*arguments)


class Latest(Generic[Job, Done]):
    """Does the job that is wanted now. Those that were wanted while it was busy are skipped."""

    def __init__(self, wanted: Callable[[], Job | None], work: Callable[[Job], Awaitable[Done]]):
        self.done = reactive.Value[Done | None](None)
        self._started: Job | None = None

        @reactive.extended_task
        async def task(job: Job) -> Done:
            return await work(job)

        @reactive.effect
        def advance() -> None:
            job = wanted()
            if task.status() in ("success", "error"):
                self.done.set(task.result())
            if task.status() != "running" and job is not None and job != self._started:
                self._started = job
                task(job)

        self.busy: Callable[[], bool] = lambda: task.status() == "running"


class OpenPage:
    """`drafts` are the cases that can be picked. `workers` do what would hold up a slider."""

    def __init__(self, drafts: Mapping[str, Draft], workers: Executor, session: Session) -> None:
        self.drafts, self.workers, self.session = drafts, workers, session
        self.input: Inputs = session.input
        self.output: Outputs = session.output
        self.draft = reactive.Value[Draft | None](None)
        #: The last rating that has a run.
        self.good = reactive.Value[Rating | None](None)
        self.share, self.editor_text = 0.0, ""
        self.rating = Latest(self.draft.get, self._rate)
        self.details = Latest(self.good.get, self._detail)
        self.studies = {name: self._study(name) for name in layout.STUDIES}
        self._take_changes()
        self._show_the_run()
        for name in layout.DOWNLOADS:
            self._offer(name)

    async def in_worker(self, work: Callable[..., Done], *arguments: object) -> Done:
        """Do some work in another process."""
        job = self.workers.submit(_in_units, shown_system(), work, *arguments)
        return await asyncio.wrap_future(job)

    async def _rate(self, draft: Draft) -> Rating:
        self.share, progress = 0.0, partial(setattr, self, "share")
        run = asyncio.create_task(asyncio.to_thread(answers.rate, draft, progress))
        while not (await asyncio.wait([run], timeout=REST))[0]:
            await self.session.send_custom_message("running", {"share": float(self.share)})
        return run.result()

    async def _detail(self, rating: Rating) -> Details | None:
        await asyncio.sleep(REST)
        with reactive.isolate():
            if rating is not self.good.get():
                return self.details.done.get()
        steady = rating.result if rating.result and rating.result.time is None else None
        return await self.in_worker(answers.details, rating.draft, rating.controls, steady)

    async def _open(self, draft: Draft) -> None:
        last = self.draft.get()
        self.draft.set(replace(draft, opening=last.opening + 1 if last else 0))
        self.editor_text = draft.text.replace("\r\n", "\n")  # as a browser hands it back
        ui.update_text_area("text", value=self.editor_text)
        if draft not in self.drafts.values():
            await self.session.send_custom_message("unlisted", {"name": draft.name})

    def _take_changes(self) -> None:
        @reactive.effect(priority=1)  # before a study that is asked for in the same instant
        @reactive.event(self.input.picked)
        async def pick() -> None:
            await self._open(known(self.drafts.get(self.input.picked())))

        @reactive.effect
        @reactive.event(self.input.apply)
        async def apply() -> None:
            stem = known(self.draft.get()).stem.removesuffix("-edited")
            await self._open(Draft.typed(f"{stem}-edited.toml", self.input.text()))

        @reactive.effect
        @reactive.event(self.input.adopt)
        async def adopt() -> None:
            await self._open(known(known(self.studies["design"].done.get()).designed))
            ui.update_navset("tab", "bed")

        @reactive.effect(priority=1)
        @reactive.event(self.input.settings)
        def set_keys() -> None:
            opening, pairs = json.loads(self.input.settings())
            if (draft := known(self.draft.get())).opening == opening:
                self.draft.set(replace(draft, settings=tuple((str(k), str(x)) for k, x in pairs)))

        @reactive.effect
        def fill_the_editor() -> None:
            """A text that has been edited, and not yet applied, is left as it is."""
            req(self.input.tab() == "text", self.input.text() == self.editor_text)
            draft = known(self.good.get()).draft
            if draft == self.draft.get() and draft.settings and draft.written() != self.editor_text:
                self.editor_text = draft.written()
                ui.update_text_area("text", value=self.editor_text)

    def _show_the_run(self) -> None:
        first = reactive.Value[Rating | None](None)

        @reactive.effect
        async def rated() -> None:
            rating = known(self.rating.done.get())
            if rating.result:
                self.good.set(rating)
            if not rating.draft.settings:
                first.set(rating)
            times = rating.result.time if rating.result else None
            message: dict[str, object] = {
                "controls": [
                    asdict(c)
                    | {"text": c.text, "place": 0 if c.value is None else c.place(c.value)}
                    for c in rating.controls
                ],
                "error": rating.error,
                "culprit": rating.culprit,
                "moments": 1 if times is None else len(times),
            }
            await self.session.send_custom_message("rated", message)

        @render.ui
        def fields() -> TagChild:
            rating = known(first.get())
            particles = rating.draft.case().particles if rating.controls else None
            material = particles.material if particles else None
            return layout.fields(rating.controls, material, rating.draft.opening)

        @render.ui
        def marks() -> TagChild:
            details = known(self.details.done.get())
            then, now = details.draft, known(self.draft.get())
            changed = {key for key, _ in set(then.settings) ^ set(now.settings)}
            valid = then.opening == now.opening and changed <= set(FLOWS)
            return layout.marks(details.marks if valid else {})

        @render.ui
        def picture() -> TagChild:
            result = known(known(self.good.get()).result)
            if result.time is None or result.outlet_history is None:
                return TagList(HTML(profile_sketch(result)), layout.brief(result))
            moment = min(max(int(self.input.moment()), 0), len(result.time) - 1)
            when, outlet = show(result.time[moment], "s"), show(result.outlet_history[moment], "K")
            caption = tags.label(f"time {when}, outlet {outlet}", for_="clock")
            return TagList(HTML(profile_sketch(result, moment)), layout.brief(result), caption)

        @render.ui
        def numbers() -> TagChild:
            good, details = known(self.good.get()), self.details.done.get()
            banded = details.numbers if details and details.draft == good.draft else ""
            return HTML(banded or answers.numbers(known(good.result)))

        @render.text
        def command() -> str:
            return known(self.good.get()).draft.command("run")

        @render.ui
        def status() -> TagChild:
            error = known(self.rating.done.get()).error
            return HTML(answers.fault(f"Stale: {error}")) if error else None

    def _study(self, name: str) -> Latest[Request, Answer]:
        """A design waits for its button. The others follow the case while their tab is open."""
        asked = reactive.Value[Request | None](None)

        def request(draft: Draft | None) -> Request:
            texts = {key: self.input[f"{name}_{key}"]().strip() for key in layout.STUDIES[name][1]}
            return Request(name, known(draft), {key: text for key, text in texts.items() if text})

        @reactive.effect
        def ask() -> None:
            pressed = self.input[f"{name}_go"]()
            req(pressed if name == "design" else self.input.tab() == name and self.good.get())
            with reactive.isolate():
                asked.set(request(self.draft.get()))

        study = Latest(asked.get, lambda request: self.in_worker(answers.study, request))

        @self.output(id=f"{name}_answer")
        @render.ui
        def answer() -> TagChild:
            busy = tags.progress(aria_label=name) if study.busy() else None
            if (found := study.done.get()) is None:
                return busy
            draft, options = found.request.draft, found.request.options
            flags = [f"--{key.replace('_', '-')}={text}" for key, text in options.items()]
            parts: list[Any] = [HTML(found.html), tags.pre(draft.command(name, *flags))]
            if found.designed:
                buttons = layout.downloads("design_case", "design_datasheet")
                adopt = ui.input_action_button("adopt", "Explore this design", class_="btn-sm")
                parts.insert(0, tags.div("Download", *buttons, adopt, class_="downloads"))
            stale = study.busy() or found.request != request(self.draft.get())
            note = tags.p("Stale: the inputs have changed.", class_="fault") if stale else None
            return TagList(busy or note, tags.div(*parts, class_="answered" + " stale" * stale))

        return study

    def _offer(self, name: str) -> None:
        ending = layout.DOWNLOADS[name][1]

        def draft() -> Draft:
            if name.startswith("design"):
                return known(known(self.studies["design"].done.get()).designed)
            return known(self.good.get()).draft

        async def content(_: object) -> Response:
            name = quote((wanted := draft()).stem + ending, errors="replace")
            try:
                file = await self.in_worker(answers.download, wanted, ending)
            except (BedModelError, OSError) as error:
                return PlainTextResponse(str(error).encode(errors="replace"), 422)
            return Response(file, headers={"file-name": name, "cache-control": "no-store"})

        self.session.dynamic_route(name, content)  # type: ignore[arg-type]  # it awaits a coroutine
