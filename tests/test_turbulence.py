"""The wall model, eddies at inlets and their load on blood: against Blasius."""

import json
import unittest

import numpy as np

from harness import (SANITIZED, SOURCE, THOROUGH, Case, arrays, binary_stl, largest_difference,
                     pipe, rouleau, settings, summary, table)

DIAMETER, DENSITY, VISCOSITY = 0.012, 1000, 3.5e-3
FLUID = "fluid: {density: 1000 kg/m3, viscosity: 3.5 mPa s}\noutput: {pictures: false}\n"
TUBE = FLUID + """\
geometry: {shape: tube, diameter: 12 mm, length: 24 mm}
lattice: {spacing: 0.75 mm, wall_model: on}
flow: {mean_velocity: 3.5 m/s}
"""

BAR = ("{name: bar, shape: bar, diameter: 8 mm, thickness: 2 mm, centre: [12 mm, 0 mm, 0 mm],"
       " axis: [1, 0, 0], speed: 2000 rad/s}")

long_run = unittest.skipIf(SANITIZED, "shorter tests run the same code")
validation = unittest.skipUnless(THOROUGH, "tools/validate turbulence runs it")


def blasius(speed):
    """The pressure gradient."""
    reynolds = DENSITY * speed * DIAMETER / VISCOSITY
    return 0.3164 * reynolds ** -0.25 * DENSITY * speed ** 2 / (2 * DIAMETER)


def place(point):
    return "[{:.5f} mm, {:.5f} mm, {:.5f} mm]".format(*point)


class Turbulence(Case):
    def oblique_pipe(self, diameters, speed, more=""):
        axis = np.array([3, 1.3, 0.6]) / np.linalg.norm([3, 1.3, 0.6])
        end = 12 * diameters * axis
        self.write("pipe.stl", binary_stl(pipe(np.zeros(3), end, 6.007, 64)))
        return FLUID + f"""\
geometry: {{surface: pipe.stl, unit: mm}}
lattice: {{spacing: 1 mm, wall_model: on}}
openings:
  - {{name: in, near: [0 mm, 0 mm, 0 mm], mean_velocity: {speed} m/s, profile: plug,
     fluctuations: 5 %}}
  - {{name: out, near: {place(end)}, pressure: 0 Pa}}
lines: [{{name: axis, from: {place(1.5 * axis)}, to: {place(end - 1.5 * axis)}}}]
{more}"""

    @long_run
    def test_a_pipe_has_blasiuss_friction(self):
        others = [(12, 5000), (16, 30000), (24, 45000), (24, 60000), (40, 50000)]
        for nodes, reynolds in [(16, 12000), *(others if THOROUGH else [])]:
            with self.subTest(nodes=nodes, reynolds=reynolds):
                speed = reynolds * VISCOSITY / (DENSITY * DIAMETER)
                flow = summary(self.simulate(TUBE, *settings(
                    f"lattice.spacing={12 / nodes} mm", f"flow.mean_velocity={speed} m/s",
                    f"run.duration={60 * DIAMETER / speed} s")))["flow"]
                label = f"{nodes} nodes at Re {reynolds}"
                self.measured(f"{label}: friction over Blasius's",
                              flow["pressure_gradient"] / blasius(speed), 1, 0.1)
                self.measured(f"{label}: wall shear over the force that it balances",
                              flow["wall_shear_mean"] / (flow["pressure_gradient"] * DIAMETER / 4),
                              1, 0.1)

    @validation
    def test_a_pressure_gradient_drives_blasiuss_flow_for_as_long_as_it_needs(self):
        flow = summary(self.simulate(TUBE, *settings(
            f"flow.pressure_gradient={blasius(3)} Pa/m", "lattice.spacing=1 mm",
            "geometry.length=8 mm")))["flow"]
        self.measured("speed over Blasius's", flow["mean_velocity"] / 3, 1, 0.06)

    @long_run
    def test_the_lattices_steps_are_no_roughness(self):
        """The profile is still developing, which steepens the pressure beyond Blasius's."""
        folder = self.simulate(self.oblique_pipe(16, 3, "run: {duration: 0.16 s}"))
        line = table(folder / "averages.csv")
        later = line[(line["distance"] > 8 * DIAMETER) & (line["distance"] < 15 * DIAMETER)]
        self.measured("oblique pipe: friction over Blasius's",
                      -np.polyfit(later["distance"], later["pressure"], 1)[0] / blasius(3), 1, 0.15)
        self.assertLess(abs(summary(folder)["flow"]["mass_correction"]), 0.01)

    def test_the_model_gives_way_where_the_layer_is_resolved(self):
        slow = settings("flow.mean_velocity=0.1 m/s", "run.steps=64")
        asked, usual = (summary(self.simulate(TUBE, *slow, *settings(f"lattice.wall_model={on}")))
                        for on in ("on", "off"))
        self.assertEqual(asked["lattice"]["checksum"], usual["lattice"]["checksum"])
        self.assertIn("gives way", " ".join(asked["notes"]))

    def test_an_inlet_fluctuates_as_asked_and_keeps_its_flow_rate(self):
        folder = self.simulate(self.oblique_pipe(2, 3), *settings(
            "lattice.spacing=0.75 mm", "run={steps: 1600, average_from: 400 steps}",
            "averages.every=7 steps"))
        first = table(folder / "averages.csv")[0]
        size = np.sqrt(np.mean([first[f"velocity_rms_{k}"] ** 2 for k in "xyz"]))
        self.measured("fluctuation two nodes in, over the speed", size / 3, 0.05, 0.02)
        flows = table(folder / "openings.csv")
        late = flows[flows["name"] == "in"]["flow_rate"][-20:]
        np.testing.assert_allclose(late, late.mean(), rtol=1e-4)

    @long_run
    def test_the_load_dissipates_what_the_pressure_gives(self):
        """The mean square of the viscous stress is the viscosity times the dissipation."""
        def share(*pairs):
            folder = self.simulate(TUBE, *settings("run.duration=0.15 s", "damage=on", *pairs))
            fields = arrays(folder, "fields")
            return (np.mean(fields["load"][fields["fluid"] > 0] ** 2) / VISCOSITY
                    / (summary(folder)["flow"]["pressure_gradient"] * 3.5))

        self.measured("dissipation by the load, over the pumping power", share(), 1, 0.15)
        # Laadhari (2007): the mean shear's part is 9.13 over the speed in friction velocities.
        friction_velocity = np.sqrt(blasius(3.5) * DIAMETER / (4 * DENSITY))
        self.measured("the same without turbulence", share("damage.turbulence=off"),
                      9.13 * friction_velocity / 3.5, 0.06)

    def test_the_fdas_pump_survives_ranks_and_stops(self):
        self.survives_ranks_and_stops(
            SOURCE / "inputs" / "fda_pump.yaml", "lattice.spacing=1.1 mm", "run.cycles=null",
            "openings.inlet.fluctuations=5 %", "damage=on", "averages.every=10 steps",
            kinds=("fields",))

    def test_a_periodic_flow_is_stirred_alike_on_three_ranks(self):
        usual = settings("lattice.precision=double", "lattice.spacing=1 mm", "run.steps=600")
        one, three = (self.simulate(TUBE, *usual, ranks=ranks) for ranks in (1, 3))
        self.assertGreater(np.abs(arrays(one, "fields")["velocity"][..., 1:]).max(), 0.1)
        self.measured("1 rank against 3", largest_difference(one, three, ("fields",)), 0, 1e-7)

    def test_what_does_not_apply_is_refused(self):
        self.refuses(self.write("case.yaml", TUBE),
                     ("regularised", "lattice.collision=trt"),
                     ("sliding walls", "flow={shear_rate: 100 1/s}",
                      "geometry={shape: couette, gap: 12 mm, length: 9 mm, width: 9 mm}"),
                     ("with cells", "geometry={shape: tube, diameter: 20 um, length: 30 um}",
                      "lattice.spacing=1 um", "flow.mean_velocity=2 mm/s", "cells.hematocrit=20 %"),
                     ("or lattice.wall_model: on", "lattice.wall_model=off",
                      "flow.mean_velocity=7 m/s"))
        self.refuses(self.write("case.yaml", self.oblique_pipe(2, 3)),
                     ("out of range", "openings.in.fluctuations=60 %"),
                     ("at a flow rate", "openings.out.fluctuations=5 %"))

    def test_check_says_where_the_model_is_lacking_or_not_needed(self):
        for words, said, *pairs in (("set lattice.wall_model", True, "lattice.wall_model=null"),
                                    ("wall_model", False, "lattice.wall_model=off"),
                                    ("wall_model", False),
                                    ("on bodies", True, "flow=null", f"bodies=[{BAR}]"),
                                    ("probably not", True, "flow.mean_velocity=0.22 m/s",
                                     "lattice.spacing=1.5 mm")):
            found = rouleau("check", self.write("case.yaml", TUBE), "--json", *settings(*pairs))
            self.assertEqual(words in "".join(json.loads(found.stdout)["notes"]), said, pairs)


if __name__ == "__main__":
    unittest.main()
