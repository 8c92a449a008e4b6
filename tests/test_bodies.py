"""Rigid bodies that turn or oscillate, against exact solutions."""

import unittest

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

from flows import slice_of_tube
from harness import (OPEN, SANITIZED, SOURCE, Case, arrays, binary_stl, circle, node_places, prism,
                     revolved, rouleau, settings, summary, table)

PUMP = SOURCE / "inputs" / "rotary_pump.yaml"
VISCOSITY, DENSITY, INNER, OUTER, LENGTH = 3.5e-3, 1056, 2e-3, 4e-3, 0.1e-3
COUETTE = """
    geometry: {shape: tube, diameter: 8 mm, length: 0.1 mm}
    lattice: {spacing: 0.1 mm}
    bodies:
      - {name: rotor, shape: cylinder, diameter: 4 mm, centre: [0 mm, 0 mm, 0 mm], axis: [1, 0, 0],
         speed: 20 rad/s}
    run: {duration: 1.4 s, average_from: 1.1 s}
    output: {pictures: false}"""
ABOUT_Z = ("geometry={stl: slice.stl, unit: mm, periodic: z}", "bodies.rotor.axis=[0, 0, 1]")
FRAME = ("bodies.rotor.frame=on",)
long_run = unittest.skipIf(SANITIZED, "too slow under the sanitizers")


def pixels(path):
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    return vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).reshape(height, width, -1)


class Turning(Case):
    def couette(self, label, *pairs):
        """Returns the effective shear in the gap."""
        self.write("slice.stl", slice_of_tube(1e3 * OUTER, 1e3 * LENGTH))
        run = self.simulate(COUETTE, *settings(*ABOUT_Z, *pairs))
        fields, (x, y, _) = arrays(run, "fields"), node_places(run)
        fluid = fields["fluid"] > 0
        x, y, velocity = x[fluid], y[fluid], fields["velocity"][fluid]
        strength, squared = 20 / (INNER ** -2 - OUTER ** -2), x * x + y * y
        turning = strength * (1 / squared - OUTER ** -2)
        error = velocity - np.stack([-turning * y, turning * x, 0 * x], axis=1)
        self.measured(f"{label}: worst error of velocity over the rotor's",
                      np.linalg.norm(error, axis=1).max() / (20 * INNER), 0, 0.01)
        rotor = summary(run)["bodies"]["rotor"]
        torque = 4 * np.pi * VISCOSITY * strength * LENGTH
        self.measured(f"{label}: torque", rotor["torque"] / torque, 1, 0.003)
        self.assertAlmostEqual(rotor["power"] / (20 * rotor["torque"]), 1, 4)
        self.measured(f"{label}: shear on the rotor",
                      rotor["wall_shear_mean"] * INNER ** 2 / (2 * VISCOSITY * strength), 1, 0.05)
        return fields["effective_shear"][fluid]

    @long_run
    def test_circular_couette_flow_moving_and_in_a_frame(self):
        for model in ("tank_treading", "full", "simplified"):
            moving, frame = (self.couette(f"{model}, {label}", f"damage.morphology={model}", *more)
                             for label, more in (("moving", ()), ("in a frame", FRAME)))
            self.measured(f"{model}: G_eff in a frame over moving", frame.mean() / moving.mean(), 1,
                          0.03)
            self.measured(f"{model}: their difference, root mean square",
                          np.linalg.norm(frame - moving) / np.linalg.norm(moving), 0, 0.03)

    def test_shear_on_the_wall_across_a_narrow_gap(self):
        run = self.simulate(COUETTE, *settings(
            "lattice.spacing=0.2 mm", "bodies.rotor.diameter=6.8 mm", "run.duration=0.15 s",
            "run.average_from=0.15 s"))
        exact = 2 * VISCOSITY * 20 / (3.4e-3 ** -2 - OUTER ** -2) / OUTER ** 2
        self.measured("wall shear across three nodes",
                      summary(run)["flow"]["wall_shear_mean"] / exact, 1, 0.15)

    @long_run
    def test_nothing_passes_through_the_wall_of_a_turning_cup(self):
        """Blood in a closed cavity is as old as the run, however fresh that outside is."""
        square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        self.write("cup.stl", binary_stl([*prism(list(1.1 * square), 1.9, 4.1),
                                          *prism(list(0.65 * square), 2.35, 3.65)[:, ::-1]]))
        run = self.simulate("""
            geometry: {shape: tube, diameter: 4.4 mm, length: 6 mm}
            lattice: {spacing: 0.2 mm}
            openings:
              - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.4 mL/s}
              - {name: out, near: [6 mm, 0 mm, 0 mm], pressure: 0 Pa}
            bodies:
              - {name: cup, stl: cup.stl, unit: mm, centre: [0 mm, 0 mm, 0 mm], axis: [1, 0, 0],
                 speed: 300 rpm}
            damage: {tracers: 1000}
            run: {duration: 1 s}
            output: {pictures: false}""")
        fields, (x, y, z), found = arrays(run, "fields"), node_places(run), summary(run)
        cavity = (fields["fluid"] > 0) & (abs(x - 3e-3) < 0.65e-3) & (np.hypot(y, z) < 1e-3)
        self.assertGreater(cavity.sum(), 200)
        self.assertLess(found["damage"]["openings"]["out"]["residence_time"], 0.25)
        self.measured("age in the cavity over the run's",
                      fields["residence_time"][cavity].min() / found["lattice"]["time"], 1, 1e-3)
        start = self.simulate(self.folder / "case.yaml", *settings("run.steps=20"))
        held = []
        for folder in (start, run):
            with h5py.File(folder / "checkpoint.h5") as file:
                at = np.array([x.min(), y.min(), z.min()]) + 0.2e-3 * file["tracers/position"][()]
                within = (abs(at[:, 0] - 3e-3) < 0.9e-3) & (np.hypot(at[:, 1], at[:, 2]) < 1e-3)
                held.append(set(np.ravel(file["tracers/id"])[within]))
        self.assertGreater(len(held[0]), 10)
        self.assertEqual(*held)

    @long_run
    def test_a_coarse_pump_pumps(self):
        run = self.simulate(PUMP, *settings(
            "lattice.spacing=1.25 mm", "damage=off", "run.cycles=10", "run.average_from=0.3 s",
            "sections=[{name: eye, position: [0 mm, 0 mm, 14 mm], normal: [0, 0, -1]}]"))
        flow, eye = summary(run)["flow"], table(run / "sections.csv")
        # Mass that the impeller made would be taken back through the inlet pipe's wall.
        self.measured("pump: flow at the eye over inflow",
                      eye["flow_rate"][eye["time"] > 0.3].mean() / flow["flow_rate"], 1, 0.03)
        self.assertGreater(flow["head"], 1000)
        self.assertLess(flow["head"], DENSITY * (1000 * np.pi / 30 * 0.026) ** 2)  # Euler's bound
        self.assertGreater(flow["shaft_power"], flow["hydraulic_power"])
        # On so coarse a lattice it is large. That must be said, and must get no worse.
        self.measured("pump: mass correction", flow["mass_correction"], 0, 0.15)
        self.assertIn("(flow.mass_correction)", " ".join(summary(run)["notes"]))
        self.measured("pump: outflow over inflow", -flow["openings"]["outlet"]["flow_rate"]
                      / flow["openings"]["inlet"]["flow_rate"], 1, 0.005)

    @long_run
    def test_a_pump_flings_no_tracer_into_its_wall(self):
        tracers = summary(self.simulate(PUMP, *settings(
            "lattice.spacing=1.5 mm", "run.duration=0.25 s", "run.average_from=0.1 s",
            "output.fields=false")))["damage"]["tracers"]
        self.assertGreater(tracers["count"], 20)
        self.assertEqual(tracers["lost_share"], 0)

    def test_ranks_and_checkpoints(self):
        for frame in ("off", "on"):
            self.survives_ranks_and_stops(
                PUMP, "lattice.spacing=1.5 mm", f"bodies.impeller.frame={frame}",
                "damage.solve=transient", kinds=("fields",))


class Oscillating(Case):
    @long_run
    def test_a_rod_that_slides_to_and_fro(self):
        self.write("slice.stl", slice_of_tube(1e3 * OUTER, 1e3 * LENGTH))
        run = self.simulate(COUETTE, *settings(
            *ABOUT_Z, "bodies.rotor.speed=null", "bodies.rotor.amplitude=0.5 mm",
            "bodies.rotor.frequency=2 Hz", "run.cycles=4", "run.average_from=1.5 s"))
        rate, radius = 4 * np.pi, np.linspace(INNER, OUTER, 801)
        step = radius[1] - radius[0]
        outward, inward = (1 / step ** 2 + sign / (2 * step * radius[1:-1]) for sign in (1, -1))
        matrix = (np.diag(outward[:-1], 1) + np.diag(inward[1:], -1)
                  - np.diag(outward + inward + 1j * rate * DENSITY / VISCOSITY))
        speed = np.linalg.solve(matrix, -inward[0] * np.eye(len(inward))[0])
        slope = (4 * speed[0] - speed[1] - 3) / (2 * step)
        power = -VISCOSITY * slope.real * np.pi * INNER * LENGTH * (0.5e-3 * rate) ** 2
        self.measured("oscillating rod: power", summary(run)["bodies"]["rotor"]["power"] / power, 1,
                      0.02)

    @long_run
    def test_a_plunger_displaces_its_volume(self):
        self.write("drum.stl", binary_stl(revolved([(0, 2), (6, 2)])))
        run = self.simulate("""
            geometry: {stl: drum.stl, unit: mm}
            lattice: {spacing: 0.2 mm}
            openings:
              - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0 mL/s}
              - {name: out, near: [6 mm, 0 mm, 0 mm], pressure: 0 Pa}
            bodies:
              - {name: plunger, shape: cylinder, diameter: 2 mm, length: 4 mm, axis: [0, 1, 0],
                 centre: [3 mm, -2.5 mm, 0 mm], amplitude: 0.6 mm, frequency: 5 Hz}
            run: {cycles: 2}""")
        log = table(run / "openings.csv")
        log = log[(log["name"] == "out") & (log["time"] > 0.2)]
        harmonic = 2 * np.mean(log["flow_rate"] * np.cos(10 * np.pi * log["time"]))
        self.measured("flow over the plunger's", -harmonic / (np.pi * 0.6e-9 * 10 * np.pi), 1, 0.05)
        pictures = [pixels(run / f"cycle_{n}.png") for n in range(1, 5)]
        for other in pictures[1:]:
            self.assertFalse(np.array_equal(pictures[0][50:-50, :-100], other[50:-50, :-100]))
            np.testing.assert_array_equal(pictures[0][50:-50, -100:], other[50:-50, -100:],
                                          "the colour bars differ")


class Input(Case):
    def test_a_body_that_cannot_be_is_refused(self):
        self.write("open.stl", binary_stl(prism(circle(1), -1, 1, capped=False)))
        as_file = ("bodies.rotor.shape=null", "bodies.rotor.diameter=null", "bodies.rotor.unit=mm")
        self.refuses(
            self.write("couette.yaml", COUETTE),
            ("nowhere in the fluid", "bodies.rotor.centre=[0 mm, 20 mm, 0 mm]"),
            ("strike the wall", "bodies.rotor.shape=bar", "bodies.rotor.thickness=1 mm",
             "bodies.rotor.centre=[0 mm, 2.5 mm, 0 mm]"),
            ("under a node thick", "bodies.rotor.shape=bar", "bodies.rotor.thickness=0.05 mm"),
            ("no direction", "bodies.rotor.axis=[0, 0, 0]"),
            ("one motion", "bodies.rotor.amplitude=1 mm", "bodies.rotor.frequency=1 Hz"),
            ("use rpm", "bodies.rotor.speed=20 1/s"),
            ("must hold the body", FRAME[0], "bodies.rotor.zone_diameter=3 mm"),
            ("regularised", FRAME[0], "lattice.collision=trt"),
            ("use transient", "damage.solve=steady"),
            ("less than its diameter", "bodies.rotor.bore=5 mm"),
            ("must be closed", *as_file, f"bodies.rotor.stl={self.folder}/open.stl"))
        self.refuses(self.write("open.yaml", OPEN), (
            "passes through the opening", "bodies=[{name: shaft, shape: cylinder, diameter: 1 mm, "
            "centre: [0 mm, 0 mm, 0 mm], axis: [1, 0, 0], speed: 1 rpm}]"))

    def test_a_narrow_gap_is_told_before_the_run(self):
        case = self.write("couette.yaml", COUETTE)
        for diameter, told in (("7.75 mm", True), ("7.4 mm", False)):
            found = rouleau("check", case, *settings(f"bodies.rotor.diameter={diameter}"))
            self.assertEqual(found.returncode, 0, found.stderr)
            self.assertEqual("the gap between rotor" in found.stdout + found.stderr, told)


if __name__ == "__main__":
    unittest.main()
