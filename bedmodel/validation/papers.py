"""What the four source papers tabulate, in their own units."""

#: Murthy et al., Table 1: material, d in µm, G_msf in kg/(h m²), and the air's temperature in °C.
MURTHY_MATERIALS = (
    ("glass-beads", 328.0, 13360, 45.0),
    ("glass-beads", 486.0, 15210, 35.0),
    ("glass-beads", 918.0, 22270, 43.5),
    ("porcelain", 599.5, 16000, 49.5),
    ("sugar", 1103.5, 14550, 44.0),
    ("coal", 928.0, 11730, 47.5),
)
#: Murthy et al., Table 3: material, d in µm, G/G_msf, R, the inlet in °C, and the calculated and
#: the measured coefficient in kcal/(h m² K). Its 928 µm glass is the 918 µm glass of Table 1.
MURTHY_RUNS = (
    ("glass-beads", 328.0, 0.300, 2.91, 75, 95.40, 83.20),
    ("glass-beads", 328.0, 0.581, 2.91, 75, 86.40, 75.60),
    ("glass-beads", 328.0, 0.814, 2.91, 75, 63.00, 60.84),
    ("glass-beads", 486.0, 0.575, 3.25, 124, 49.68, 58.70),
    ("glass-beads", 486.0, 0.575, 3.25, 74, 48.10, 55.44),
    ("glass-beads", 486.0, 0.638, 4.00, 74, 46.30, 54.00),
    ("glass-beads", 928.0, 0.336, 2.00, 80, 34.56, 45.00),
    ("glass-beads", 928.0, 0.336, 4.00, 75, 24.12, 36.00),
    ("glass-beads", 928.0, 0.574, 4.00, 75, 25.20, 30.24),
    ("coal", 928.0, 0.395, 3.39, 75, 34.34, 33.36),
    ("coal", 928.0, 0.658, 3.39, 75, 32.40, 27.00),
    ("coal", 928.0, 0.395, 2.12, 75, 40.00, 45.40),
    ("coal", 928.0, 0.658, 2.12, 75, 32.90, 34.16),
    ("sugar", 1103.5, 0.727, 2.50, 75, 29.60, 24.12),
    ("sugar", 1103.5, 0.385, 2.50, 77, 36.00, 41.40),
    ("sugar", 1103.5, 0.385, 4.00, 78, 34.20, 46.00),
)
#: Jaćimovski et al., Table 1, water at 20 °C: d in mm, ρ_p, u_t, u_mf, ε_mf, and the ends of the
#: ranges of u/u_mf and of ε/ε_mf. The authors calculated u_t and u_mf.
JACIMOVSKI_BEDS = (
    (0.80, 2923, 0.148, 0.008, 0.398, (5.224, 17.401), (1.638, 2.393)),
    (1.11, 2641, 0.185, 0.013, 0.416, (3.797, 9.417), (1.569, 2.175)),
    (1.94, 2507, 0.299, 0.028, 0.447, (1.679, 6.311), (1.126, 2.039)),
    (2.98, 2509, 0.370, 0.043, 0.462, (1.883, 4.080), (1.319, 1.883)),
)
#: The closures that make up the model of Aghajani et al.
AGHAJANI_MODELS = {
    "expansion": "aghajani",
    "wall_coefficient": "aghajani",
    "packed_wall_coefficient": "yagi-wakao",
    "empty_wall_coefficient": "aghajani",
}
#: Aghajani et al., Table 1: the static voidage of each batch.
AGHAJANI_VOIDAGES = {
    "aluminium-2x3mm": 0.40,
    "aluminium-3x3mm": 0.41,
    "brass-3x3mm": 0.41,
    "stainless-steel-3x3mm": 0.41,
    "stainless-steel-2x2mm": 0.40,
    "tantalum-4x4mm": 0.41,
    "glass-2mm": 0.39,
    "glass-3mm": 0.39,
    "glass-4mm": 0.40,
    "lead-2.9mm": 0.39,
    "lead-4mm": 0.40,
    "carbon-steel-4mm": 0.40,
    "carbon-steel-3mm": 0.39,
    "stainless-steel-3.7mm": 0.40,
}
#: Aghajani et al., Table 2: the viscosity of syrup in Pa s, by mass fraction, at SYRUP_CELSIUS.
SYRUP_CELSIUS = (25, 40, 60, 80)
SYRUP_VISCOSITIES = {
    0.2: (0.001714, 0.001197, 0.000811, 0.000592),
    0.4: (0.005359, 0.003261, 0.001989, 0.001339),
    0.6: (0.044410, 0.021300, 0.009870, 0.005420),
}
#: Al-Rubeai and Aliwi, Tables 2 to 4: d in µm, ρ_p, and the measured u_mf in m/s.
AL_RUBEAI_SANDS = (
    (63, 2358, 0.021),
    (112, 2331, 0.030),
    (145, 2300, 0.036),
    (63, 2318, 0.018),
    (112, 2300, 0.027),
    (145, 2272, 0.034),
)
#: The range of d/D on Aghajani's own rig (Table 3).
AGHAJANI_DIAMETER_RATIOS = (0.12, 0.17)
