"""A study of a case's errors as rows of text."""

from bedmodel.display import chance, show
from bedmodel.output.text.tables import Rows
from bedmodel.solver.results.result import SCALARS
from bedmodel.studies.uncertainty.study import Uncertainty

#: A source with a smaller share of the variance is left to --all.
_LEAST_SHARE = 0.01
_EVENTS = {
    "target_met": "the target is met",
    "solids_lost": "solids are lost",
    "wall_bare": "part of the heated wall is bare",
    "other_regime": "the bed is in another regime",
    "failed": "the fluid changes phase, or the case fails",
}


def _band_rows(study: Uncertainty) -> Rows:
    rows: Rows = [("", "5 %", "median", "95 %")]
    cools = study.bands["heat_duty"].median < 0
    idle = "max_wall_temperature" if cools else "min_wall_temperature"
    for key, band in study.bands.items():
        about = SCALARS[key]
        ends = [show(value, about["units"]) for value in (band.low, band.median, band.high)]
        if key == study.quantity or (key != idle and ends[0] != ends[-1]):
            rows.append((about["long_name"], *ends))
    return rows


def _chance_rows(study: Uncertainty, every_row: bool) -> Rows:
    shares = {text: getattr(study.chances, event) for event, text in _EVENTS.items()}
    return [
        (f"chance that {text}", chance(share))
        for text, share in shares.items()
        if share or (share is not None and every_row)
    ]


def _source_rows(study: Uncertainty, every_row: bool) -> Rows:
    shares = study.shares.get(study.quantity, {})
    ranked = sorted(study.sources.items(), key=lambda item: -shares.get(item[0], 0.0))
    rows: Rows = [
        (key, str(source), f"{100 * shares.get(key, 0.0):.0f} %", source.basis)
        for key, source in ranked
        if every_row or shares.get(key, 0.0) >= _LEAST_SHARE
    ]
    return [("source", "σ", "share", "basis"), *rows] if rows else []


def uncertainty_blocks(study: Uncertainty, every_row: bool = True) -> list[Rows | str]:
    """The answer, the bands, the chances, the sources by their share, and what to measure first."""
    tables = _band_rows(study), _chance_rows(study, every_row), _source_rows(study, every_row)
    if every_row:
        whole = study.answer.removesuffix(study.advice).strip()
        return [whole, study.case.title, *tables, study.covers, study.advice]
    return [study.headline, *tables, " ".join([*study.remarks, study.covers]), study.advice]
