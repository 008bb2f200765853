"""A plain, slow solver of the reference cases. It shares no code with the package.

python tests/plain_solver.py     renews tests/data/reference/expected.json

It solves the model of docs/model.md with the simplest numerics: many cells, hybrid
differences, and substitution until nothing moves. It knows only what the reference cases use.
"""

import json
import tomllib
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, newton
from scipy.sparse.linalg import spsolve

FOLDER = Path(__file__).parent / "data" / "reference"
GRAVITY = 9.80665


def kelvin(text):
    return float(text.removesuffix(" degC")) + 273.15


class Column:
    """A case's numbers, and the correlations on them."""

    def __init__(self, path):
        case = tomllib.loads(path.read_text("utf-8"))
        tube, solid, flow = case["tube"], case["particles"], case["flow"]
        self.fluid, self.bed, self.models = (case.get(k, {}) for k in ("fluid", "bed", "models"))
        self.D, self.d, self.psi = tube["diameter"], solid["diameter"], solid.get("sphericity", 1)
        self.rho_p, self.cp_p = solid["density"], solid["specific_heat"]
        self.lam_p = solid["conductivity"]
        self.start = tube.get("heated_start", 0)
        self.end = self.start + tube["heated_length"]
        self.height = tube.get("height", self.end)
        self.T_in, self.q = kelvin(flow["inlet_temperature"]), case["wall"].get("heat_flux")
        self.T_wall = None if self.q else kelvin(case["wall"]["temperature"])
        self.eps_sb = 0.15 / (self.D / self.d - 1) + (0.39 if "shape" in solid else 0.38)
        self.flow_index = self.fluid.get("flow_index", 1)
        if self.fluid.get("name") == "water":
            grid = np.arange(275.0, 400.0)
            table = [PropsSI(key, "T", grid, "P", flow["pressure"], "Water") for key in "DCLHV"]
            self.water = CubicSpline(grid, table, axis=1, extrapolate=False)
        self.feed = self.at(np.array([self.T_in]))
        self.G_feed, self.u_s = self.feed.rho[0] * flow["velocity"], 0.0
        returned = self.eps_sb / (1 - self.eps_sb)  # liquid per volume of returning solids
        if "circulation" in self.bed:
            eps = self.bed["circulation"]["voidage"]
            slip = brentq(lambda U: self.expansion(self.feed, U)[0] - eps, 1e-6, 10)
            self.u_s = (flow["velocity"] - slip) / (eps / (1 - eps) - returned)
        self.G = self.G_feed + self.feed.rho[0] * self.u_s * returned

    def at(self, T):
        """The liquid's properties and the particles' settling, at some temperatures."""
        given, d, psi = self.fluid, self.d, self.psi
        if given.get("name") == "water":
            rho, cp, lam, h, consistency = self.water(T)
        else:
            rho, cp, lam = (given[k] + 0 * T for k in ("density", "specific_heat", "conductivity"))
            h, consistency = cp * T, given.get("viscosity") or given["consistency"]
        A, B, C, E = 0.1806, 0.6459, 0.4251, 6880.95  # Haider and Levenspiel
        if psi < 1:
            A, B = np.exp(2.3288 - 6.4581 * psi + 2.4486 * psi**2), 0.0964 + 0.5565 * psi
            C = np.exp(4.905 - 13.8944 * psi + 18.4222 * psi**2 - 10.2599 * psi**3)
            E = np.exp(1.4681 + 12.2584 * psi - 20.7322 * psi**2 + 15.8855 * psi**3)
        u_inf = 0.1
        for _ in range(60):
            mu = consistency * (u_inf / d) ** (self.flow_index - 1)
            Re_inf = rho * u_inf * d / mu
            drag = 24 / Re_inf * (1 + A * Re_inf**B) + C / (1 + E / Re_inf)
            u_inf = np.sqrt(4 * GRAVITY * d * (self.rho_p - rho) / (3 * drag * rho))
        Ar = GRAVITY * d**3 * rho * (self.rho_p - rho) / mu**2
        u_mf = (np.sqrt(33.7**2 + 0.0408 * Ar) - 33.7) * mu / (rho * d)  # Wen and Yu
        liquid = {"rho": rho, "cp": cp, "lam": lam, "h": h, "mu": mu, "Pr": mu * cp / lam}
        return SimpleNamespace(**liquid, Re_inf=Re_inf, u_mf=u_mf, u_t=u_inf * 10 ** (-d / self.D))

    def expansion(self, f, U, law=None):
        """The voidage at a superficial velocity relative to the solids."""
        law = law or self.models.get("expansion", "anchored")
        if law == "aghajani":
            z = 0.65 * (2 + 0.5 * f.Re_inf**0.65) / (1 + 0.5 * f.Re_inf**0.65)
            return (U / f.u_t) ** z * (1 - self.eps_sb) + self.eps_sb
        n = {
            "anchored": np.log(f.u_mf / f.u_t) / np.log(self.eps_sb),
            "richardson-zaki": 2.35 * (2 + 0.175 * f.Re_inf**0.75) / (1 + 0.175 * f.Re_inf**0.75),
        }[law]
        return np.maximum((U / f.u_t) ** (1 / n), self.eps_sb)

    def slip(self, f):
        """U = u − u_s ε/(1 − ε), with the voidage that U itself gives."""
        u = self.G / f.rho
        if not self.u_s:
            return u
        return newton(lambda U: (u - U) / (u - U + self.u_s) - self.expansion(f, U), 0.9 * f.u_t)

    def convection(self, f, Pr_wall, faces):
        """α_c, and the empty tube's coefficient."""
        X = np.abs(faces - self.start)
        entrance = 1 + self.D ** (2 / 3) * np.diff(np.cbrt(X)) / np.diff(X)
        Re = self.G * self.D / f.mu

        def laminar(Re):
            root = np.cbrt(Re * f.Pr * self.D / ((X[1:] + X[:-1]) / 2))
            if self.q:
                return np.cbrt(4.364**3 + 1 + (1.302 * root - 1) ** 3)
            return np.cbrt(3.66**3 + 0.7**3 + (1.077 * root - 0.7) ** 3)

        def turbulent(Re):
            f8 = (1.82 * np.log10(np.maximum(Re, 100)) - 1.64) ** -2 / 8
            return f8 * Re * f.Pr / (1 + 12.7 * np.sqrt(f8) * (f.Pr ** (2 / 3) - 1)) * entrance

        scale = f.lam / self.D * (f.Pr / Pr_wall) ** 0.11
        alpha_c = np.maximum(turbulent(Re), laminar(Re)) * scale
        share = np.clip((Re - 2300) / (1e4 - 2300), 0, 1)
        vdi = (1 - share) * laminar(np.minimum(Re, 2300)) + share * turbulent(np.maximum(Re, 1e4))
        empty = {"aghajani": alpha_c, "vdi": vdi * scale}
        return alpha_c, empty[self.models.get("empty_wall_coefficient", "vdi")]

    def fluidized_wall(self, f, U, alpha_c, alpha_empty):
        """Aghajani's α_f and α_s."""
        eps = self.expansion(f, U, None if self.models.get("wall_voidage") == "bed" else "aghajani")
        newtonian = np.clip((self.flow_index - 0.95) / 0.05, 0, 1)
        free = eps - self.eps_sb
        contacts = (2 * free**0.2) ** newtonian * (0.9 * free**1.6) ** (1 - newtonian)
        contacts *= U / self.d * (1 - eps) ** 1.8
        alpha_f = alpha_c + np.clip((eps - 0.95) / 0.05, 0, 1) * (alpha_empty - alpha_c)
        alpha_f += 2 * np.sqrt(f.lam * f.rho * f.cp * contacts / np.pi)
        return alpha_f, np.pi * self.d**2 * np.sqrt(self.lam_p * self.rho_p * self.cp_p * contacts)

    def packed_wall(self, f, k_0, X):
        """Yagi and Wakao's film, alone or with Dixon's resistance of the bed at a held wall."""
        D, d, Re_p = self.D, self.d, self.G * self.d / f.mu
        film = np.maximum(0.2 * Re_p**0.8, 0.6 * Re_p**0.5) * np.cbrt(f.Pr) * f.lam / d
        if self.models.get("packed_wall_coefficient") == "yagi-wakao":
            return film
        film = np.maximum(film, (1.3 + 5 * d / D) * k_0 / d)
        k_r = k_0 + f.lam * Re_p * f.Pr / (7 * (2 - (1 - 2 * d / D) ** 2))
        Bi = film * D / (2 * k_r)
        R = D / (6 * k_r) * (Bi + 3) / (Bi + 4)
        return 1 / (1 / film + R * np.tanh(1.4 * np.sqrt(X / (k_r * self.G * f.cp)) / R))

    def coefficients(self, f, T_wall, faces, surface):
        """What the balances need in each cell. The fluidized zone ends at `surface`."""
        z, d, U = (faces[1:] + faces[:-1]) / 2, self.d, self.slip(f)
        fluidized = z < surface
        packed = ~fluidized & (surface == 0 or "restraint_height" in self.bed)
        zones, Re_p = [fluidized, packed], f.rho * np.where(fluidized, U, self.G / f.rho) * d / f.mu
        eps = np.select(zones, [self.expansion(f, U), self.eps_sb], 1)
        Nu_p = (7 - 10 * eps + 5 * eps**2) * (1 + 0.7 * Re_p**0.2 * np.cbrt(f.Pr))  # Gunn
        Nu_p += (1.33 - 2.4 * eps + 1.2 * eps**2) * Re_p**0.7 * np.cbrt(f.Pr)
        h_p_a = 6 * (1 - eps) / (self.psi * d) / (d / (Nu_p * f.lam) + d / (10 * self.lam_p))
        kappa = self.lam_p / f.lam  # Krupiczka
        k_0 = f.lam * kappa ** (0.28 - 0.757 * np.log10(self.eps_sb) - 0.057 * np.log10(kappa))
        mixing = eps * f.rho * f.cp * U * d / (0.2 + 0.011 * Re_p**0.48)  # Chung and Wen
        k_f = np.select(zones, [eps * f.lam + mixing * U / f.u_mf, k_0 + mixing], f.lam)
        k_s = fluidized * (1 - eps) * self.rho_p * self.cp_p * 0.1 * U**2  # Dorgelo
        alpha_c, alpha_empty = self.convection(f, self.at(T_wall).Pr, faces)
        alpha_f, alpha_s = self.fluidized_wall(f, np.maximum(U, f.u_mf), alpha_c, alpha_empty)
        alpha_packed = self.packed_wall(f, k_0, np.abs(z - max(surface, self.start)))
        alpha_f = np.select(zones, [alpha_f, alpha_packed], alpha_empty)
        return eps, h_p_a, k_f, k_s, alpha_f, fluidized * alpha_s

    def surface(self, f, faces):
        """The top of the fluidized zone, at which the column holds its stock of solids."""
        if (self.feed.rho * self.feed.u_mf)[0] > self.G:
            return 0.0
        if "static_height" not in self.bed:
            return self.height
        held = np.append(0, np.cumsum((1 - self.expansion(f, self.slip(f))) * np.diff(faces)))
        if "restraint_height" in self.bed:
            held += (self.bed["restraint_height"] - faces) * (1 - self.eps_sb)
        stock = self.bed["static_height"] * (1 - self.eps_sb)
        return brentq(lambda z: np.interp(z, faces, held) - stock, 0, self.height)


def transport(capacity_rate, k, dz):
    """The matrix of each cell's net outflow, by flow and by conduction. None is conducted out."""
    resistance = dz / 2 / np.maximum(k, 1e-30)
    link = np.maximum(1 / (resistance[1:] + resistance[:-1]) - capacity_rate[:-1] / 2, 0)
    own = capacity_rate + np.append(link, 0) + np.append(0, link)
    return sparse.diags([-capacity_rate[:-1] - link, own, -link], [-1, 0, 1])


def solve(path, cells=20_000):
    """The values that expected.json holds for one case file."""
    c = Column(path)
    z, T, T_wall, T_mixed = [0, 1], [c.T_in] * 2, [c.T_in] * 2, c.T_in
    surface = c.surface(c.feed, np.array([0, c.height]))
    solids_flow = c.u_s * c.rho_p * c.cp_p
    for _ in range(200):
        edges = np.unique([0, c.start, c.end, surface, c.height])
        pieces = np.linspace(edges[:-1], edges[1:], cells // (len(edges) - 1), endpoint=False)
        faces = np.append(pieces.T, c.height)
        before, z, dz = z, (faces[1:] + faces[:-1]) / 2, np.diff(faces)
        guess, T_wall = np.interp(z, before, T), np.interp(z, before, T_wall)
        f, mixed = c.at(guess), c.at(np.array([T_mixed]))
        eps, h_p_a, k_f, k_s, alpha_f, alpha_s = c.coefficients(f, T_wall, faces, surface)
        alpha, area = alpha_f + alpha_s, 4 / c.D * dz * ((c.start < z) & (z < c.end))

        # The unknowns are T − T_in and θ − T_in. Without particles, θ just follows T.
        exchange = np.where(eps < 1, h_p_a * dz, 1.0)
        if c.q:  # T_w is eliminated, and the wall then links the two phases
            exchange += area * alpha_f * alpha_s / alpha
            held, drive = 0, area * c.q / alpha
        else:
            held, drive = area, area * (c.T_wall - c.T_in)
        fluid = transport(c.G * f.cp, k_f, dz) + sparse.diags(exchange + held * alpha_f)
        solids = transport(solids_flow + 0 * z, k_s, dz) + sparse.diags(exchange + held * alpha_s)
        curvature = f.h - f.cp * (guess - c.T_in)  # the part of h that the matrix leaves out
        into_fluid = drive * alpha_f - c.G * np.diff(curvature, prepend=mixed.h)
        into_solids = drive * alpha_s
        into_solids[0] += solids_flow * (T_mixed - c.T_in)
        coupling = sparse.diags(-exchange)
        matrix = sparse.bmat([[fluid, coupling], [coupling, solids]], format="csc")
        T, theta = c.T_in + spsolve(matrix, np.append(into_fluid, into_solids)).reshape(2, -1)

        bulk = (alpha_f * T + alpha_s * theta) / alpha
        T_wall = bulk + c.q / alpha if c.q else np.full_like(z, c.T_wall)
        surplus = c.G_feed * c.feed.h[0] + (c.G - c.G_feed) * f.h[-1] - c.G * mixed.h[0]
        surplus += solids_flow * (theta[-1] - T_mixed)
        T_mixed += surplus / (c.G * mixed.cp[0] + solids_flow)
        surface = c.surface(c.at(T), faces)
        if np.abs(T - guess).max() < 1e-5:
            break
    else:
        raise RuntimeError(f"{path.name} has not converged")

    section, probe = np.pi / 4 * c.D**2, c.start + 95 / 160 * (c.end - c.start)
    top = c.bed.get("restraint_height", surface or c.height)
    local = {"z": z, "fluid_temperature": T, "voidage": eps, "wall_coefficient": alpha}
    circulation = {"solids_rate": c.u_s * c.rho_p * section, "mixed_inlet_temperature": T_mixed}
    return {
        "outlet_temperature": T[-1],
        "heat_duty": section * np.sum(area * alpha * (T_wall - bulk)),
        "bed_height": top,
        "packed_height": top - surface,
        "minimum_fluidization_velocity": c.feed.u_mf[0],
        "terminal_velocity": c.feed.u_t[0],
        **(circulation if c.u_s else {}),
        "probe": {key: np.interp(probe, z, values) for key, values in local.items()},
    }


if __name__ == "__main__":
    exact = json.dumps({path.stem: solve(path) for path in sorted(FOLDER.glob("*.toml"))})
    rounded = json.loads(exact, parse_float=lambda text: float(f"{float(text):.7g}"))
    (FOLDER / "expected.json").write_text(json.dumps(rounded, indent=1) + "\n", "utf-8")
