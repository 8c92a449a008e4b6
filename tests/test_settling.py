"""Runs that reach their answer in fewer steps, beside those that take more."""

import unittest

import numpy as np

from harness import OPEN, SANITIZED, TUBE, Case, arrays, settings, summary


class Sooner(Case):
    @unittest.skipIf(SANITIZED, "other tests run until steady")
    def test_a_run_until_steady_has_the_flow_of_one_that_is_four_times_as_long(self):
        narrowed = "geometry={shape: stenosis, diameter: 2 mm, length: 12 mm}"
        fast = (narrowed, "openings.out.near=[12 mm, 0 mm, 0 mm]", "lattice.spacing=0.125 mm",
                "openings.in.flow_rate=0.3 mL/s")
        slow = ("openings.in.flow_rate=null", "openings.in.pressure=1 Pa")
        for label, case, pairs, tolerance in (("a jet", OPEN, fast, 1e-3),
                                              ("two pressures", OPEN, slow, 1e-3),
                                              ("a periodic tube", TUBE, (), 1e-4)):
            with self.subTest(label):
                usual = settings(*pairs, "output={pictures: false}", "lattice.precision=double")
                steady = self.simulate(case, *usual, *settings("run={until: steady}"))
                steps = 4 * summary(steady)["lattice"]["steps"]
                longer = self.simulate(case, *usual, *settings(f"run={{steps: {steps}}}"))
                early, late = (arrays(run, "fields")["velocity"] for run in (steady, longer))
                self.measured(f"{label}: what is left of the start",
                              np.abs(early - late).max() / np.abs(late).max(), 0, tolerance)

    @unittest.skipIf(SANITIZED, "other tests run until steady")
    def test_a_long_slow_vessel_settles_sooner_to_the_same_flow(self):
        capillary = settings("geometry={shape: tube, diameter: 40 um, length: 1 mm}",
                             "lattice.spacing=5 um", "openings.out.near=[1 mm, 0 mm, 0 mm]",
                             "openings.in.flow_rate=2 nL/s", "run={until: steady}")
        chosen, usual = (summary(self.simulate(OPEN, *capillary, *settings(f"lattice.tau={tau}")))
                         for tau in ("null", 1))
        self.measured("its pressure drop over that at a tau of 1",
                      chosen["flow"]["pressure_drop"] / usual["flow"]["pressure_drop"], 1, 2e-3)
        self.assertLess(3 * chosen["lattice"]["steps"], usual["lattice"]["steps"])

    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_blood_in_a_tube_has_its_viscosity_in_half_the_steps(self):
        blood = settings("geometry={shape: tube, diameter: 20 um, length: 32 um}", "run=null",
                         "flow.mean_velocity=2 mm/s", "cells.hematocrit=25 %")
        chosen, usual = (summary(self.simulate(TUBE, *blood, *settings(f"lattice.tau={tau}")))
                         for tau in ("null", 1))
        self.assertAlmostEqual(usual["lattice"]["steps"] / chosen["lattice"]["steps"], 2, 3)
        self.measured("its viscosity over that at a tau of 1", chosen["flow"]["relative_viscosity"]
                      / usual["flow"]["relative_viscosity"], 1, 0.02)


if __name__ == "__main__":
    unittest.main()
