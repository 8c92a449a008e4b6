"""The wall model on rigid bodies and on thin walls: against von Karman, and Daily and Nece."""

import unittest

import numpy as np

from harness import (SANITIZED, SOURCE, THOROUGH, Case, arrays, binary_stl, largest_difference,
                     node_places, prism, settings, summary)

WATER = "fluid: {density: 1000 kg/m3, viscosity: 1 mPa s}\noutput: {pictures: false}\n"

# The stator stands for both lids of the housing, each a fifth of the radius from the disc.
ENCLOSED = WATER + """\
geometry: {shape: tube, diameter: 112 mm, length: 36 mm}
lattice: {spacing: 2.4 mm, wall_model: on}
bodies:
  - {name: disc, shape: cylinder, diameter: 100 mm, length: 7 mm, centre: [9 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 40 rad/s}
  - {name: stator, shape: cylinder, diameter: 130 mm, length: 9 mm, centre: [27 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 0 rpm}
"""

FREE = WATER + """\
geometry: {shape: box, length: 56 mm}
lattice: {spacing: 1.4 mm, wall_model: on}
bodies:
  - {name: disc, shape: cylinder, diameter: 40 mm, length: 4.2 mm, centre: [28 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 50 rad/s}
run: {cycles: 2}
"""

STIRRED = WATER + """\
geometry: {shape: tube, diameter: 24 mm, length: 8 mm}
lattice: {spacing: 1 mm, wall_model: on}
bodies:
  - {name: bar, shape: bar, diameter: 16 mm, thickness: 4 mm, centre: [4 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 200 rad/s}
run: {steps: 400}
"""

long_run = unittest.skipIf(SANITIZED, "shorter tests run the same code")


class Discs(Case):
    @long_run
    def test_an_enclosed_disc_has_the_torque_of_daily_and_nece(self):
        """Their law for separate laminar layers, which gives the greater torque up to Re 1e5. The
        fluid takes some thirty turns to come up to its speed."""
        torque = 3.7 * 0.2 ** 0.1 * 1e5 ** -0.5 * 1000 * 40 ** 2 * 0.05 ** 5 / 2
        turns = 40 if THOROUGH else 28
        for spacing in (2.4, 2, 1.6) if THOROUGH else (2.4,):
            with self.subTest(spacing):
                disc = summary(self.simulate(ENCLOSED, *settings(
                    f"lattice.spacing={spacing} mm",
                    f"run={{cycles: {turns}, average_from: {(turns - 3) * np.pi / 20} s}}")))
                self.measured(f"disc at {spacing} mm: torque over theirs",
                              disc["bodies"]["disc"]["torque"] / torque, 1, 0.15)
                self.assertNotRegex(" ".join(disc["notes"]), "not settled|include the start")

    @long_run
    def test_a_fluid_that_is_still_spinning_up_is_told(self):
        early = summary(self.simulate(ENCLOSED, *settings("run.cycles=3")))
        self.assertIn("has not settled", " ".join(early["notes"]))

    @long_run
    def test_a_free_disc_has_von_karmans_torque_at_any_angle_to_the_lattice(self):
        """His disc has no rim. This one's is a fifth as large as its faces, and adds to it."""
        torque = 3.87 * 2e4 ** -0.5 * 1000 * 50 ** 2 * 0.02 ** 5 / 2
        square, oblique = (
            summary(self.simulate(FREE, *settings(f"bodies.disc.axis={axis}")))["bodies"]["disc"]
            for axis in ("[1, 0, 0]", "[1, 0.5, 0.3]"))
        self.measured("free disc: torque over von Karman's", square["torque"] / torque, 1, 0.15)
        self.measured("the same askew, over that", oblique["torque"] / square["torque"], 1, 0.2)


class Machines(Case):
    def test_each_instruction_set_and_precision_agrees(self):
        exact = self.simulate(STIRRED, *settings("lattice.precision=double"))
        for precision, name, tolerance in (("double", "baseline", 1e-9), ("single", "auto", 1e-3),
                                           ("single", "baseline", 1e-3)):
            other = self.simulate(STIRRED, *settings(f"lattice.precision={precision}",
                                                     f"lattice.instruction_set={name}"))
            self.measured(f"{precision}, {name}", largest_difference(exact, other, ("fields",)), 0,
                          tolerance)

    def test_a_frame_a_stroke_and_a_film_survive_ranks_and_stops(self):
        shaken = ("bodies=[{name: ball, shape: sphere, diameter: 5 mm, centre: [4 mm, 0 mm, 0 mm],"
                  " axis: [0, 1, 0.4], amplitude: 3 mm, frequency: 80 Hz}]")
        journal = ("bodies=[{name: journal, shape: cylinder, diameter: 19 mm,"
                   " centre: [4 mm, 1.8 mm, 0 mm], axis: [1, 0, 0], speed: 150 rad/s}]")
        for pairs in (["bodies.bar.frame=on"], [shaken], [journal, "lattice.films=on"]):
            with self.subTest(pairs[-1]):
                self.survives_ranks_and_stops(STIRRED, *pairs, kinds=("fields",))

    def test_a_membrane_keeps_its_own_rule(self):
        self.survives_ranks_and_stops(
            SOURCE / "inputs" / "membrane_pump.yaml", "lattice.spacing=0.8 mm", "damage=off",
            "lattice.time_step=6 us", "lattice.wall_model=on", kinds=("fields", "membrane"))


class ThinWalls(Case):
    def test_a_wall_between_two_nodes_is_modelled_as_a_thick_one_is(self):
        """Two square ducts, whose nodes are the same in both drawings."""
        def flow(*outlines):
            self.write("ducts.stl", binary_stl([
                triangle for left, right in outlines
                for triangle in prism([(left, 0), (right, 0), (right, 8), (left, 8)], 0, 4)]))
            return summary(self.simulate(WATER + """\
geometry: {surface: ducts.stl, unit: mm}
lattice: {spacing: 1 mm, wall_model: on, precision: double, time_step: 50 us}
flow: {pressure_gradient: 1000 Pa/m}
run: {steps: 600}""", *settings("output.fields=false")))["flow"]["flow_rate"]

        self.measured("flow beside a thin wall over that beside a thick one",
                      flow((0, 7.95), (8.05, 16)) / flow((0, 7.95), (11.05, 19)), 1, 1e-3)


class LateDamage(Case):
    def test_damage_begins_when_it_is_told_to(self):
        def age(*pairs):
            folder = self.simulate(STIRRED, *settings("damage=on", *pairs))
            fields, (_, y, z) = arrays(folder, "fields"), node_places(folder)
            outside = (fields["fluid"] > 0) & (np.hypot(y, z) > 0.01)
            return fields["residence_time"][outside].mean() / summary(folder)["lattice"]["time"]

        self.measured("age over the run's length", age(), 1, 1e-3)
        self.measured("with the last quarter alone", age("damage.start=300 steps"), 0.25, 1e-3)
        self.refuses(self.write("case.yaml", STIRRED),
                     ("before any damage", "damage.start=400 steps"),
                     ("for moving bodies", "damage.start=9 steps", "bodies=null",
                      "flow.mean_velocity=1 m/s"))


if __name__ == "__main__":
    unittest.main()
