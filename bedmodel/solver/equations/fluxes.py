"""The fluxes along the tube, by a complete-flux scheme. The steps are those of docs/numerics.md.

The flux through a face is upwind convection, plus dispersion, plus a share of the sources of the
two cells beside it.
"""

from typing import NamedTuple

import numpy as np

from bedmodel.basics import Array
from bedmodel.solver.equations.coefficients import Coefficients, EnthalpyFlow, Storage
from bedmodel.solver.equations.linearised import Linearised
from bedmodel.solver.equations.temperatures import FLUID, PARTICLE, PHASES

#: The two faces of a cell, as the rows of an array of weights.
TOP, BOTTOM = 0, 1
#: Stands in for a conductivity or a coefficient of 0, where one divides.
TINY = 1e-200
#: Below this Péclet number of a half cell, its weights fade out. They would lose their digits, and
#: at rest they would pass on a source that the cell should store.
CREEPING = 1e-6
#: Above this one, nothing diffuses against the flow.
SWEPT = 40.0


class FaceFlux:
    """An upward flux through the faces: what each cell adds to that through its TOP and BOTTOM.

    Each part has the `terms` of a `Linearised`.
    """

    def __init__(self, terms: Array) -> None:
        self.terms = terms

    @classmethod
    def of(cls, weights: Array, quantity: Linearised) -> "FaceFlux":
        """A quantity of each cell, with one weight for its TOP face and one for its BOTTOM."""
        return cls(weights[:, None] * quantity.terms)

    def __add__(self, other: "FaceFlux") -> "FaceFlux":
        return FaceFlux(self.terms + other.terms)

    def __sub__(self, other: "FaceFlux") -> "FaceFlux":
        return FaceFlux(self.terms - other.terms)


class Phase(NamedTuple):
    """The fluid or the solids. `flow` is None for solids that stay in the tube."""

    temperature: Linearised
    flow: EnthalpyFlow | None
    conductivity: Array
    source: Linearised


class Coupling(NamedTuple):
    """The heat from the wall into both phases, and two conductances of each cell in W/(m² K)."""

    wall_heat: Linearised
    to_outside: Array
    between_phases: Array


class Weights(NamedTuple):
    """What makes up the flux of a moving phase.

    Two are conductances of each face: `dispersion` for its own temperature, and `other_gradient`
    for that of the other phase, if that conducts. The rest weigh a cell's heat in the flux through
    its TOP and BOTTOM: `wall_damped` after step 2, and `own_source` and `wall_heat` after step 3.
    """

    dispersion: Array
    other_gradient: Array | None
    wall_damped: Array
    own_source: Array
    wall_heat: Array


def convection(flow: EnthalpyFlow, carried: Linearised) -> FaceFlux:
    """A flow takes each cell's heat through its downstream face, and brings in its inlet's."""
    terms = np.zeros((2, *carried.terms.shape))
    if flow.backward:
        terms[BOTTOM], terms[TOP, 0, -1] = -carried.terms, -flow.inlet
    else:
        terms[TOP], terms[BOTTOM, 0, 0] = carried.terms, flow.inlet
    return FaceFlux(terms)


def conduction(conductance: Array, temperature: Linearised) -> FaceFlux:
    """Each face's conductance times the fall of a temperature across it."""
    excess = temperature - temperature.value[0]  # only differences count, and these keep digits
    return FaceFlux.of(np.array([conductance[1:], -conductance[:-1]]), excess)


def _on_faces(inner: Array) -> Array:
    """Values of the faces between cells, with 0 at both ends of the tube."""
    values = np.zeros(len(inner) + 2)
    values[1:-1] = inner
    return values


def _half_cell_resistance(widths: Array, conductivity: Array) -> Array:
    return 0.5 * widths / (conductivity + TINY)


def _face_conductance(half_cells: Array) -> Array:
    return _on_faces(1 / (half_cells[:-1] + half_cells[1:]))


def damping(stiffness: Array) -> Array:
    """φ(y), the Padé form of 1/y − 2/(e^2y − 1): 1 at y = 0, and always below 1/y."""
    numerator = 3 + 2 * stiffness
    return numerator / (3 + stiffness * numerator)


def exact_weights(capacity: Array, half_cells: Array) -> tuple[Array, Array, Array]:
    """Step 1: solve convection and dispersion exactly over the two half cells beside each face.

    Return the conductance D of each face, the weights w of each cell's source, and the
    resistances r between that source and the cell's two faces.
    """
    peclet = capacity * half_cells
    exponent = np.minimum(peclet, SWEPT)
    mean_decay = -np.expm1(-exponent) / peclet  # m(p)
    reach = np.array([1 - mean_decay, mean_decay * np.exp(exponent) - 1])
    if peclet.min() < CREEPING:
        fading = 0.5 * peclet * np.minimum(peclet / CREEPING, 1)
        reach = np.where(peclet < CREEPING, fading, reach)
    back_mixing = _on_faces(1 / np.expm1(exponent[:-1] + exponent[1:]))  # b
    conductance = back_mixing * _on_faces(0.5 * (capacity[:-1] + capacity[1:]))
    weights = 0.5 * reach * np.array([1 + back_mixing[1:], -back_mixing[:-1]])
    return conductance, weights, 0.5 * reach / capacity


def flux_weights(widths: Array, phase: Phase, other: Phase, coupling: Coupling) -> Weights:
    """Steps 1 to 3, for a phase that moves."""
    assert phase.flow is not None
    capacity = phase.flow.capacity
    dispersion, exact, resistance = exact_weights(
        capacity, _half_cell_resistance(widths, phase.conductivity)
    )
    # Where both phases move, each answers for its share of the wall's heat.
    share = capacity / (capacity + other.flow.capacity) if other.flow else 1.0

    # Step 2: a stiff wall. Its heat dies away within the cell, and must not outweigh the flow.
    wall_damped = exact * damping(resistance * (share * coupling.to_outside))

    # Step 3: a stiff exchange. The phase's own source is damped likewise, and what it loses goes
    # to the heat that both phases gain together: from the wall, and by the other's conduction.
    own_source = wall_damped * damping(resistance * coupling.between_phases)
    together = wall_damped - own_source
    if not other.conductivity.any():
        return Weights(dispersion, None, wall_damped, own_source, share * together)
    half_cells = _half_cell_resistance(widths, other.conductivity)
    peclet = np.minimum(capacity * half_cells, 1e100)
    conducted = together * damping(peclet)
    by_face = 2 * peclet * conducted
    other_gradient = _on_faces(by_face[TOP, :-1] + by_face[BOTTOM, 1:]) * _face_conductance(
        half_cells
    )
    return Weights(
        dispersion, other_gradient, wall_damped, own_source, share * (together - conducted)
    )


def moving_phase(phase: Phase, other: Phase, coupling: Coupling, weights: Weights) -> FaceFlux:
    """Step 4: the flux of a phase that moves, with Danckwerts's inlet and no outlet gradient."""
    assert phase.flow is not None
    flux = (
        convection(phase.flow, phase.flow.enthalpy_at(phase.temperature))
        + conduction(weights.dispersion, phase.temperature)
        + FaceFlux.of(weights.own_source, phase.source)
        + FaceFlux.of(weights.wall_heat, coupling.wall_heat)
    )
    if weights.other_gradient is None:
        return flux
    return flux - conduction(weights.other_gradient, other.temperature)


def resting_phase(widths: Array, phase: Phase) -> FaceFlux:
    """Step 5: solids that stay in the tube only conduct, and not through its ends."""
    if not phase.conductivity.any():
        return FaceFlux(np.zeros((2, *phase.temperature.terms.shape)))
    half_cells = _half_cell_resistance(widths, phase.conductivity)
    return conduction(_face_conductance(half_cells), phase.temperature)


def plug_flow(
    flow: EnthalpyFlow, temperature: Linearised, source: Linearised, own: int
) -> FaceFlux:
    """Step 6: a stream that does not mix leaves a cell with half of its source, damped if stiff.

    `own` is the place of its temperature among the slopes.
    """
    weight = 0.5 * damping(-0.5 * source.slope(own) / flow.capacity)
    return convection(flow, flow.enthalpy_at(temperature) + weight * source)


def storage_weights(widths: Array, weights: Weights) -> Array:
    """The share of the heat going into a cell's fluid, and its solids, that its top flux loses.

    Storage is a source like any other, but the part that the cell above would cancel is taken off
    here, so that no cell's storage acts upstream.
    """
    top, bottom = weights.wall_damped * widths
    uncancelled = np.maximum(np.append(1 + bottom[1:] / (top[:-1] + TINY), 1.0), 0.0)
    shared = weights.wall_heat[TOP]
    shares: Array = np.array([weights.own_source[TOP] + shared, shared]) * uncancelled
    return shares


def flush_time(shares: Array, capacity: Array, flow: EnthalpyFlow) -> Array:
    """The shortest stage over which each cell's storage cannot make the next cell undershoot."""
    time: Array = (shares * capacity[PHASES]).sum(axis=0) / flow.capacity
    return time


def storage_lag(
    c: Coefficients,
    storage: Storage,
    weights: Weights,
    into_fluid: Linearised,
    into_particles: Linearised,
) -> FaceFlux:
    """Step 7: what the fluid's flux loses to storage on the way from a cell's centre to its top."""
    shares = storage_weights(c.widths, weights)
    if storage.monotone:  # a stage too short for both gives up the second order for monotony
        needed = flush_time(shares, storage.capacity, c.fluid_flow)
        shares *= storage.interval / np.maximum(needed, storage.interval)
    lost = shares[FLUID] * into_fluid + shares[PARTICLE] * into_particles
    return FaceFlux(np.array([lost.terms, np.zeros_like(lost.terms)]))
