"""A carotid's pulse in a long, rigid tube, against Womersley's solution."""

import unittest

import numpy as np

from flows import AXIS, FRAME, MU, RHO, bessel, millimetres, rows, slow, waveform
from harness import SOURCE, THOROUGH, Case, arrays, binary_stl, circle, prism, settings, summary

PERIOD, RADIUS = 0.9, 3e-3


def pulse(phase):
    """In mL/s: a systolic peak and a dicrotic wave, over a steady flow."""
    time = phase / (2 * np.pi) * PERIOD + PERIOD * np.array([-1, 0, 1])
    return 4 + sum(height * np.exp(-((time - at) / 0.06) ** 2).sum()
                   for height, at in ((10, 0.14), (2, 0.38)))


def womersley(times):
    """The fall of pressure in a metre, and the wall shear."""
    harmonics = np.fft.rfft([1e-6 * pulse(2 * np.pi * n / 256) for n in range(256)]) / 256
    gradient = 8 * MU * harmonics[0].real / (np.pi * RADIUS ** 4) + 0 * times
    shear = gradient * RADIUS / 2
    for k in range(1, 20):
        omega = 2 * np.pi * k / PERIOD
        z = 1j ** 1.5 * RADIUS * np.sqrt(omega * RHO / MU)
        friction = 2 * bessel(1, z) / (z * bessel(0, z))
        wave = (2j * omega * RHO * harmonics[k] / (np.pi * RADIUS ** 2 * (1 - friction))
                * np.exp(1j * omega * times))
        gradient, shear = gradient + wave.real, shear + (wave * friction * RADIUS / 2).real
    return gradient, shear


class Arteries(Case):
    def carotid(self, length, across, frame=np.eye(3), *pairs):
        self.write("q.csv", waveform("flow", "mL/s", PERIOD, pulse, rows=181))
        self.write("tube.stl", binary_stl(prism(circle(3, 192), 0, length) @ frame))
        return self.simulate(f"""
            geometry: {{stl: tube.stl, unit: mm}}
            lattice: {{spacing: {6 / across} mm}}
            openings:
              - {{name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: q.csv}}
              - {{name: out, near: {millimetres(length * frame[0])}, pressure: 0 Pa}}
            run: {{cycles: 2}}
            output: {{pictures: false}}""", *settings(*pairs))

    def check(self, label, folder, length, worst, mean):
        found = summary(folder)["flow"]
        inlet, outlet = (rows(folder / "openings.csv", name) for name in ("in", "out"))
        last = inlet["time"] > PERIOD
        exact = length * 1e-3 * womersley(inlet["time"][last])[0]
        drop = (inlet["pressure"] - outlet["pressure"])[last]
        gradient, shear = womersley(np.arange(500) * PERIOD / 500)
        self.measured(f"{label}: imbalance", found["imbalance"], 0, 0.02)
        self.measured(f"{label}: worst error of the drop over its peak",
                      np.abs(drop - exact).max() / exact.max(), 0, worst)
        self.measured(f"{label}: mean drop",
                      found["pressure_drop"] / (length * 1e-3 * gradient.mean()), 1, mean)
        self.measured(f"{label}: mean wall shear", found["wall_shear_mean"] / np.abs(shear).mean(),
                      1, mean)
        self.assertNotIn("imbalance", "".join(summary(folder)["notes"]))

    @unittest.skipUnless(THOROUGH, "it takes several minutes: see tools/validate")
    def test_the_whole_carotid(self):
        self.check("carotid", self.carotid(120, 24), 120, 0.02, 0.02)

    @slow
    def test_a_short_coarse_carotid(self):
        """With half as many nodes across."""
        self.check("short carotid", self.carotid(48, 12), 48, 0.065, 0.025)

    def test_a_step_that_is_too_long_is_noted(self):
        folder = self.carotid(120, 5, np.eye(3), "lattice.time_step=180 us")
        self.assertGreater(summary(folder)["flow"]["imbalance"], 0.02)
        said = "".join(summary(folder)["notes"])
        self.assertIn("since the lattice's fluid is compressible", said)
        self.assertIn("may put the pressure drop off", said)

    @slow
    def test_an_oblique_wall_is_no_rougher_at_a_short_step(self):
        """At tau = 0.502, walls that are only linear give a tenth too little shear."""
        self.write("tube.stl", binary_stl(prism(circle(1, 96), 0, 5) @ FRAME))
        folder = self.simulate(f"""
            geometry: {{stl: tube.stl, unit: mm}}
            lattice: {{spacing: 0.125 mm, tau: 0.502, collision: regularised}}
            openings:
              - {{name: in, near: [0 mm, 0 mm, 0 mm], mean_velocity: 0.1 m/s}}
              - {{name: out, near: {millimetres(5 * AXIS)}, pressure: 0 Pa}}
            run: {{duration: 0.06 s}}
            output: {{pictures: false}}""")
        shear = np.linalg.norm(arrays(folder, "wall")["wall_shear"], axis=1)
        self.measured("oblique pipe at tau 0.502: mean wall shear", shear.mean() / (400 * MU), 1,
                      0.03)

    @slow
    def test_no_jet_grows_along_the_wall_of_a_coarse_aorta(self):
        """Parabolas through its thin boundary layers would make it diverge at the peak of flow."""
        outlet = ("resistance: 0.5 mmHg s/mL, compliance: 0.3 mL/mmHg, "
                  "distal_resistance: 5 mmHg s/mL")
        found = summary(self.simulate(f"""
            geometry: {{stl: {self.shared("surfaces/openlb_aorta3d.stl")}, unit: mm}}
            lattice: {{spacing: 1 mm}}
            fluid: {{viscosity: 10 mPa s}}
            openings:
              - name: in
                near: [218 mm, 250 mm, 23 mm]
                flow_rate: {{file: {SOURCE / "inputs" / "pulse.csv"}, scale: 10}}
              - {{name: left, near: [205 mm, 90 mm, 35 mm], {outlet}}}
              - {{name: right, near: [239 mm, 90 mm, 34 mm], {outlet}}}
            run: {{duration: 0.26 s}}
            output: {{fields: false}}"""))
        self.assertNotIn("Mach", "".join(found["notes"]))


if __name__ == "__main__":
    unittest.main()
