"""Gaps of a few nodes or less, against the exact solutions of lubrication. A node is 0.1 mm."""

import unittest

import numpy as np

from flows import slice_of_tube
from harness import (SANITIZED, SOURCE, THOROUGH, Case, binary_stl, prism, rouleau, settings,
                     summary, table)

VISCOSITY, NODE = 3.5e-3, 1e-4
WIDTHS = (0.3, 0.6, 1, 1.5, 2, 2.5, 3) if THOROUGH else (0.3, 1.4, 3)
GAPS = ([(width, offset) for width in WIDTHS for offset in (0.02, 0.25, 0.5, 0.75)] if THOROUGH
        else [(0.3, 0.25), (1.4, 0.75), (3, 0.25)])
CASE = """
    geometry: {stl: vessel.stl, unit: mm, periodic: [x, z]}
    lattice: {spacing: 0.1 mm, tau: 0.8}
    output: {pictures: false, fields: false}"""
BLOCK = "{name: block, stl: block.stl, unit: mm, centre: [0 mm, 0 mm, 0 mm], %s}"
long_run = unittest.skipIf(SANITIZED, "too slow under the sanitizers")


def along_z(outline, start, end):
    """An STL file of an outline in x and y, in nodes."""
    return binary_stl(np.roll(prism(0.1 * np.array(outline), 0.1 * start, 0.1 * end), 2, axis=-1))


def rectangle(left, right, low, high, tilt=0):
    turn = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    return np.array([(left, low), (right, low), (right, high), (left, high)]) @ turn


class Slit(Case):
    def flow(self, width, offset, shelf=False):
        """Through a slit 20 nodes long and 24 broad, over the exact flow. Its floor is `offset`
        above the lattice's. It is as long as the block, or as a shelf under a longer one. Its ends
        add 0.84 widths to its length (Hasimoto 1958), and its sides take 0.63 from its breadth."""
        top = 10 if shelf else 13
        floor = [(-18, -6), (-top, -6), (-top, offset), (top, offset), (top, -6), (18, -6)]
        outline = 0.1 * np.array([*floor, (18, 8), (-18, 8)])
        walls = np.roll(prism(outline, 0, 2.4, capped=False), 2, axis=-1)
        sides = [[(*outline[n], z) for n in corners] for z in (0, 2.4) for corners in (
            (0, 1, 2), (0, 2, 7), (2, 3, 7), (3, 6, 7), (3, 5, 6), (3, 4, 5))]
        ends = np.abs(walls[:, :, 0].mean(axis=1)) > 1.79
        self.write("vessel.stl", binary_stl([*walls[~ends], *sides]))
        end, steps = 13 if shelf else 10, 5000 if width < 1 else 2000
        self.write("block.stl", along_z(rectangle(-end, end, offset + width, 14), -5, 30))
        run = self.simulate(CASE, *settings(
            "geometry.periodic=null",
            f"run={{steps: {steps}, ramp: 200 steps, average_from: {steps - 200} steps}}",
            "openings=[{name: in, near: [-1.8 mm, 0 mm, 1.2 mm], pressure: 0.1 Pa},"
            " {name: out, near: [1.8 mm, 0 mm, 1.2 mm], pressure: 0 Pa}]",
            f"bodies=[{BLOCK % 'axis: [0, 0, 1], speed: 0 rpm'}]"))
        exact = 0.1 * (width * NODE) ** 3 * (24 - 0.63 * width) / (
            12 * VISCOSITY * (20 + 0.84 * width))
        return summary(run)["flow"]["flow_rate"] / exact

    @long_run
    def test_any_width_at_any_offset(self):
        for width, offset in GAPS:
            with self.subTest(width=width, offset=offset):
                self.measured(f"slit of {width} nodes at {offset}: flow",
                              self.flow(width, offset, shelf=offset > 0.4), 1, 0.1)


class Ring(Case):
    """A journal in a tube 40 nodes across: its gap has every offset and every slant."""

    def journal(self, width, *pairs):
        self.write("vessel.stl", slice_of_tube(2, 0.1))
        return summary(self.simulate(CASE, *settings(
            "geometry.periodic=z", "run={steps: 600, ramp: 50 steps, average_from: 500 steps}",
            f"bodies=[{{name: journal, shape: cylinder, diameter: {4 - 0.2 * width} mm, "
            "centre: [0 mm, 0 mm, 0 mm], axis: [0, 0, 1], speed: 0 rpm}]", *pairs)))

    def test_flow_along_it(self):
        for width in WIDTHS:
            outer, inner = 20 * NODE, (20 - width) * NODE
            exact = np.pi * 100 / (8 * VISCOSITY) * (
                outer ** 4 - inner ** 4 - (outer ** 2 - inner ** 2) ** 2 / np.log(outer / inner))
            found = self.journal(width, "flow.pressure_gradient=100 Pa/m")["flow"]["flow_rate"]
            with self.subTest(width):
                self.measured(f"ring of {width} nodes: flow", found / exact, 1, 0.1)

    def test_torque(self):
        for width in WIDTHS:
            exact = 4 * np.pi * VISCOSITY * 5 * NODE ** 3 / ((20 - width) ** -2 - 20 ** -2)
            found = self.journal(width, "bodies.journal.speed=5 rad/s")["bodies"]["journal"]
            with self.subTest(width):
                self.measured(f"ring of {width} nodes: torque", found["torque"] / exact, 1, 0.1)

    @long_run
    def test_an_eccentric_journal_bears_sommerfelds_load(self):
        width, shift = 1.5, 0.6
        found = self.journal(width, "bodies.journal.speed=1 rad/s",
                             f"bodies.journal.centre=[{0.1 * shift * width} mm, 0 mm, 0 mm]",
                             "run={steps: 12000, ramp: 50 steps, average_from: 11000 steps}")
        exact = (12 * np.pi * VISCOSITY * NODE ** 2 * (20 - width) * (20 - width / 2) ** 2 * shift
                 / (width ** 2 * (2 + shift ** 2) * np.sqrt(1 - shift ** 2)))
        self.measured("the journal's load",
                      abs(found["bodies"]["journal"]["force"][1]) / exact, 1, 0.1)


class Blade(Case):
    @long_run
    def test_a_tip_that_passes_a_node_from_the_wall(self):
        """A lattice five times as fine has 2.692 nN m for each millimetre, with no film."""
        self.write("vessel.stl", slice_of_tube(2, 0.1))
        found = summary(self.simulate(CASE, *settings(
            "geometry.periodic=z", "lattice.tau=null",
            "run={duration: 0.7 s, average_from: 0.35 s, ramp: 0.05 s}",
            "bodies=[{name: bar, shape: bar, diameter: 3.78 mm, thickness: 1 mm,"
            " centre: [0 mm, 0 mm, 0 mm], axis: [0, 0, 1], speed: 3 rad/s}]")))
        self.measured("a blade's torque", found["bodies"]["bar"]["torque"] / 2.692e-10, 1, 0.08)


class Squeeze(Case):
    def force(self, width, offset, tilt=0, anvil=False):
        """Of a block 30 nodes long that moves to and fro by a twentieth of its gap, in phase with
        its speed, over Reynolds's. The ends are lengthened as those of a slit."""
        floor = -8 if anvil else offset
        outline = [(-30, -9), (-25, floor), (25, floor), (30, -9), (30, 26), (-30, 26)]
        if tilt:
            outline = [*rectangle(-30, 30, floor, 26, tilt)[:2], (36, 10), (30, 40), (-36, 40),
                       (-37, -20)]
        self.write("vessel.stl", along_z(outline, 0, 1))
        self.write("block.stl",
                   along_z(rectangle(-15, 15, offset + width, offset + 7, tilt), -5, 6))
        self.write("anvil.stl", along_z(rectangle(-20, 20, -4, offset, tilt), -5, 6))
        period, normal = 0.2 + 0.2 / width ** 2, [-np.sin(tilt), np.cos(tilt), 0]
        bodies = [BLOCK % f"axis: {normal}, amplitude: {0.005 * width} mm, "
                          f"frequency: {1 / period} Hz",
                  *anvil * [BLOCK.replace("block", "anvil") % "axis: [0, 0, 1], speed: 0 rpm"]]
        run = self.simulate(CASE, *settings(
            "geometry.periodic=z", "lattice.tau=null", f"bodies=[{', '.join(bodies)}]",
            f"run={{duration: {1.5 * period} s, ramp: 200 steps, average_from: {period / 2} s}}"))
        log = table(run / "bodies.csv")
        power = log["power"][(log["name"] == "block") & (log["time"] > period / 2)].mean()
        speed = 0.05 * width * NODE * 2 * np.pi / period
        return 2 * power / speed ** 2 / (VISCOSITY * NODE * (30 / width + 0.84) ** 3)

    @long_run
    def test_any_width_at_any_offset(self):
        for width, offset in GAPS:
            with self.subTest(width=width, offset=offset):
                self.measured(f"film of {width} nodes at {offset}: force",
                              self.force(width, offset), 1, 0.1)

    @long_run
    def test_askew_to_the_lattice_and_between_two_bodies(self):
        for width in WIDTHS if THOROUGH else (0.6,):
            for anvil in (False, True):
                with self.subTest(width=width, anvil=anvil):
                    self.measured(f"oblique film of {width} nodes{anvil * ', on a body'}: force",
                                  self.force(width, 0.3, 0.5, anvil), 1, 0.1)


class Machines(Case):
    def test_ranks_and_checkpoints_while_a_film_moves(self):
        self.write("vessel.stl", slice_of_tube(2, 0.6))
        self.survives_ranks_and_stops(
            CASE, "geometry.periodic=z", "output.fields=true",
            "bodies=[{name: bar, shape: bar, diameter: 3.4 mm, thickness: 1.2 mm,"
            " centre: [0.1 mm, 0 mm, 0 mm], axis: [0, 0, 1], speed: 8 rad/s}]", kinds=("fields",))

    def test_ranks_and_checkpoints_with_a_membrane(self):
        self.survives_ranks_and_stops(
            SOURCE / "inputs" / "membrane_pump.yaml", "lattice.spacing=0.8 mm",
            "lattice.time_step=6 us", "fluid.viscosity=0.3 Pa s", "lattice.films=on", "damage=off",
            kinds=("fields", "membrane"))

    def test_a_step_that_compresses_a_film_is_told(self):
        self.write("vessel.stl", along_z(rectangle(-30, 30, 0, 26), 0, 1))
        self.write("block.stl", along_z(rectangle(-15, 15, 1, 7), -5, 6))
        bodies = f"bodies=[{BLOCK % 'axis: [0, 1, 0], amplitude: 5 um, frequency: 5 Hz'}]"
        for tau, told in ((0.8, True), ("null", False)):
            found = rouleau("check", self.write("case.yaml", CASE),
                            *settings("geometry.periodic=z", bodies, f"lattice.tau={tau}"))
            self.assertEqual(found.returncode, 0, found.stderr)
            self.assertEqual("gap is compressed" in found.stdout + found.stderr, told)


if __name__ == "__main__":
    unittest.main()
