"""Open vessels against exact solutions."""

import shutil
import unittest

import numpy as np

from flows import ASIDE, AXIS, FRAME, MU, RHO, bessel, millimetres, rows, slow, waveform
from harness import (OPEN, THOROUGH, Case, arrays, binary_stl, circle, largest_difference, prism,
                     settings, summary)


class Open(Case):
    def oblique(self, outline, length, inlet, outlet="pressure: 0 Pa", more="", slant=0):
        """A case for a duct, in millimetres, that is oblique to all axes. Its ends are open."""
        duct = prism(outline, 0, length, capped=False)
        duct[..., 0] += slant * duct[..., 1]
        self.write("duct.stl", binary_stl(duct @ FRAME))
        return f"""
geometry: {{stl: duct.stl, unit: mm}}
lattice: {{spacing: 0.1 mm}}
openings:
  - {{name: in, near: [0 mm, 0 mm, 0 mm], {inlet}}}
  - {{name: out, near: {millimetres(length * AXIS)}, {outlet}}}
output: {{pictures: false}}
{more}"""

    def check_poiseuille(self, folder, label, mean=0.002, worst=0.01, gradient=None):
        found, wall = summary(folder)["flow"], arrays(folder, "wall")
        flow = found["openings"]["in"]["flow_rate"]
        shear = 4 * MU * flow / (np.pi * 1.5e-3 ** 3)
        self.measured(f"{label}: outflow over inflow",
                      -found["openings"]["out"]["flow_rate"] / flow, 1, 0.003)
        self.measured(f"{label}: mass correction", found["mass_correction"], 0, 0.01)
        self.measured(f"{label}: pressure gradient",
                      (gradient or found["pressure_drop"] / 12e-3) / (2 * shear / 1.5e-3), 1, 0.02)
        self.measured(f"{label}: mean wall shear", found["wall_shear_mean"] / shear, 1, mean)
        inner = np.abs(wall["position"] @ AXIS - 6e-3) < 3e-3
        error = np.linalg.norm(wall["wall_shear"][inner] / shear - AXIS, axis=1)
        self.assertGreater(inner.sum(), 1000)
        self.measured(f"{label}: worst wall-shear vector", error.max(), 0, worst)

    @slow
    def test_poiseuille_in_an_oblique_pipe(self):
        probes = (f"probes: [{{name: mid, position: {millimetres(6 * AXIS)}}}]\n"
                  f"sections: [{{name: cut, position: {millimetres(5 * AXIS)}, "
                  f"normal: [1, 1, 0]}}]")
        folder = self.simulate(self.oblique(circle(1.5, 128), 12, "flow_rate: 0.1 mL/s",
                                            more=probes))
        self.check_poiseuille(folder, "oblique pipe")
        self.measured("oblique pipe: mass correction", summary(folder)["flow"]["mass_correction"],
                      0, 0.01)
        np.testing.assert_allclose(rows(folder / "probes.csv", "mid")["velocity_x"][-1],
                                   2e-7 / (np.pi * 1.5e-3 ** 2) * AXIS[0], 0.01)
        np.testing.assert_allclose(rows(folder / "sections.csv", "cut")["flow_rate"][-1],
                                   1e-7, 0.01)

    @slow
    def test_the_same_with_the_artery_collision_slanted_ends_or_two_pressures(self):
        pipe = circle(1.5, 128)
        self.check_poiseuille(self.simulate(self.oblique(pipe, 12, "flow_rate: 2.4 mL/s")),
                              "at Re 300", worst=0.03)
        # One pressure on a slanted plane is not Poiseuille's, so only the middle has his gradient.
        probes = "probes: [%s]" % ", ".join(
            f"{{name: at{x}, position: {millimetres(x * AXIS)}}}" for x in (4, 8))
        slanted = self.simulate(self.oblique(pipe, 12, "flow_rate: 0.1 mL/s", more=probes,
                                             slant=0.8))
        near, far = (rows(slanted / "probes.csv", name)["pressure"][-1] for name in ("at4", "at8"))
        self.check_poiseuille(slanted, "slanted ends", mean=0.02, worst=0.03,
                              gradient=(near - far) / 4e-3)
        self.check_poiseuille(self.simulate(self.oblique(pipe, 12, "pressure: 13302 Pa",
                                                         "pressure: 13300 Pa")), "two pressures")

    def test_a_square_inlet_has_the_developed_profile(self):
        square = [(0.8, 0.8), (-0.8, 0.8), (-0.8, -0.8), (0.8, -0.8)]
        found = summary(self.simulate(self.oblique(square, 4, "flow_rate: 0.05 mL/s")))["flow"]
        exact = 5e-8 * MU * 4e-3 / (0.035144 * 1.6e-3 ** 4)
        self.assertAlmostEqual(found["pressure_drop"] / exact, 1, delta=0.03)
        self.simulate(self.folder / "case.yaml", *settings("openings.in.profile=plug"))
        self.assertGreater(summary(self.folder / "run2")["flow"]["pressure_drop"], 1.2 * exact)

    @slow
    def test_womersley_flow(self):
        """The time step is set by the time that sound takes along the pipe, so the cost grows as
        the square of its length."""
        length, cycles = (8, 4) if THOROUGH else (5.5, 3)
        radius, alpha, amplitude = 2e-3, 8, 1e-6
        omega = alpha ** 2 * MU / (RHO * radius ** 2)
        self.write("q.csv", waveform("flow", "mL/s", 2 * np.pi / omega, np.cos))
        places = np.linspace(0, 1.8, 7)
        probes = "probes:\n" + "".join(
            f"  - {{name: p{n}, position: {millimetres(length / 2 * AXIS + r * ASIDE)}}}\n"
            for n, r in enumerate(places))
        folder = self.simulate(self.oblique(circle(2, 128), length, "flow_rate: q.csv",
                                            more=probes + f"run: {{cycles: {cycles}}}"))
        k = alpha * 1j ** 1.5
        mean = np.pi * radius ** 2 * (1 - 2 * bessel(1, k) / (k * bessel(0, k)))
        exact = amplitude / mean * (1 - bessel(0, k * places / 2) / bessel(0, k))
        worst = 0
        for n in range(len(places)):
            probe = rows(folder / "probes.csv", f"p{n}")
            last = probe["time"] > (cycles - 1) * 2 * np.pi / omega
            speed = sum(probe[f"velocity_{c}"] * a for c, a in zip("xyz", AXIS))
            gap = speed - (exact[n] * np.exp(1j * omega * probe["time"])).real
            worst = max(worst, np.abs(gap[last]).max() / np.abs(exact).max())
        self.measured("Womersley: worst velocity error over the peak", worst, 0, 0.02)
        wall = arrays(folder, "wall")
        inner = np.abs(1e3 * wall["position"] @ AXIS - length / 2) < length / 4
        shear = abs(MU * amplitude / mean * k / radius * bessel(1, k) / bessel(0, k))
        self.measured("Womersley: wall-shear amplitude",
                      np.pi / 2 * wall["tawss"][inner].mean() / shear, 1, 0.03)
        self.assertGreater(wall["osi"][inner].min(), 0.48)

    def test_a_windkessel_follows_its_equation(self):
        period, first, compliance, second = 0.5, 2e9, 2e-11, 2e10
        self.write("q.csv", waveform("flow", "mL/s", period, lambda p: 0.5 + 0.7 * np.sin(p)))
        folder = self.simulate(OPEN, *settings(
            "openings.in.flow_rate=q.csv", f"openings.out.resistance={first} Pa s/m3",
            f"openings.out.compliance={compliance} m3/Pa", "openings.out.pressure=5 mmHg",
            f"openings.out.distal_resistance={second} Pa s/m3", "run.cycles=5"))
        outlet = rows(folder / "openings.csv", "out")
        omega, last = 2 * np.pi / period, outlet["time"] > 4 * period
        swing = -0.7e-6j * (first + second / (1 + 1j * omega * second * compliance))
        exact = 666.6 + 0.5e-6 * (first + second)
        exact += (swing * np.exp(1j * omega * outlet["time"])).real
        self.measured("Windkessel: worst pressure error over the pulse pressure",
                      np.abs(outlet["pressure"] - exact)[last].max() / (2 * abs(swing)), 0, 0.01)

    def test_a_resistance_far_above_the_vessels_own(self):
        found = summary(self.simulate(OPEN, *settings(
            "openings.in.pressure=100 mmHg", "openings.out.resistance=1000 mmHg s/mL",
            "run.until=steady")))["flow"]["openings"]
        np.testing.assert_allclose(found["in"]["flow_rate"], 1e-7, 2e-3)

    @slow
    def test_no_wave_grows_with_hardly_any_viscosity(self):
        folder = self.simulate(OPEN, *settings(
            "lattice.spacing=0.1 mm", "lattice.time_step=0.1 us", "lattice.collision=regularised",
            "run.steps=20000", "output.fields=true"))
        self.assertLess(summary(folder)["lattice"]["tau"], 0.5002)
        fastest = np.linalg.norm(arrays(folder, "fields")["velocity"], axis=-1).max()
        self.measured("peak speed over Poiseuille's, tau 0.5001", fastest / (0.2 / np.pi), 1, 0.05)

    @slow
    def test_an_outlet_draws_a_turbulent_flow(self):
        found = summary(self.simulate(OPEN, *settings(
            "geometry.diameter=10 mm", "geometry.length=20 mm", "lattice.spacing=0.5 mm",
            "openings.in.flow_rate=null", "openings.in.pressure=0 Pa", "openings.out.pressure=null",
            "openings.out.near=[20 mm, 0 mm, 0 mm]", "openings.out.flow_rate=-10 L/min",
            "run.steps=6000")))["flow"]["openings"]
        np.testing.assert_allclose(found["in"]["flow_rate"], 10 / 6e4, 5e-3)

    @slow
    def test_shear_thinning_tubes(self):
        laws = {"carreau_yasuda": lambda g: MU + (0.16 - MU) * (1 + (8.2 * g) ** 0.64)
                ** ((0.2128 - 1) / 0.64),
                "casson": lambda g: np.minimum((MU ** 0.5 + (5e-3 / g) ** 0.5) ** 2, 0.16)}
        rates, r = np.logspace(-6, 4, 4000), (np.arange(2000) + 0.5) / 2000 * 2e-3
        for model, law in laws.items():
            shear = np.interp(100 * r / 2, rates * law(rates), rates)
            exact = np.mean(np.pi * r ** 2 * shear) * 2e-3
            found = summary(self.simulate(f"""
                geometry: {{shape: tube, diameter: 4 mm, length: 0.1 mm}}
                lattice: {{spacing: 0.1 mm}}
                fluid: {{model: {model}}}
                flow: {{pressure_gradient: 100 Pa/m}}
                output: {{fields: false}}"""))["flow"]
            self.measured(f"{model}: flow rate", found["flow_rate"] / exact, 1, 0.01)
            self.measured(f"{model}: wall shear", found["wall_shear_mean"] / 0.1, 1, 0.03)

    def test_cells_are_counted_and_ranks_and_restarts_agree(self):
        case = """
            geometry: {shape: tube, diameter: 16 um, length: 40 um}
            lattice: {spacing: 1 um, precision: double, inertia_factor: 150}
            openings:
              - {name: a, near: [0 um, 0 um, 0 um], flow_rate: 1 nL/s}
              - {name: b, near: [40 um, 0 um, 0 um], resistance: 1e12 Pa s/m3}
            cells: {hematocrit: 30 %}
            damage: on
            run: {steps: 1200, average_from: 100 steps}
            output: {pictures: false}"""
        whole = self.simulate(case)
        cells = summary(whole)["cells"]
        self.assertGreater(min(cells["entered"], cells["left"]), 3)
        self.assertEqual(cells["entered"] - cells["left"], cells["count"] - cells["initial_count"])
        self.assertEqual(len(set(arrays(whole, "cells")["id"])), cells["count"])
        half = self.simulate(case, *settings("run.steps=601"))
        other = shutil.copytree(half, self.folder / "other")
        self.simulate(case, "--resume", into=half)
        self.assertEqual(summary(half)["lattice"]["checksum"],
                         summary(whole)["lattice"]["checksum"])
        self.simulate(case, "--resume", into=other, ranks=3)
        self.assertLess(largest_difference(whole, other, ["fields", "cells", "wall"]), 1e-8)


if __name__ == "__main__":
    unittest.main()
