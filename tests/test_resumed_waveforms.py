"""A run resumes with its own waveforms, and with no others."""

import lzma
import shutil
import unittest

import h5py
import numpy as np

from harness import OPEN, SOURCE, Case, settings, summary

RELEASED = SOURCE / "tests" / "data" / "release_0.1.0" / "windkessel"
TIMES, VALUES = np.loadtxt(RELEASED / "pulse.csv", delimiter=",", skiprows=1).T


def pulse(times=TIMES, values=VALUES, header="time (s),flow_rate (mL/s)"):
    return header + "\n" + "".join(f"{t:.12g},{v:.12g}\n" for t, v in zip(times, values))


# Each has the rows, the mean and the size of the first harmonic of the pulse itself.
FASTER, LATER = pulse(TIMES / 2), pulse(TIMES + TIMES[-1] / 4)
BACKWARDS = pulse(TIMES[-1] - TIMES[::-1], VALUES[::-1])
OTHER_UNITS = pulse(1e3 * TIMES, 0.06 * VALUES, "time (ms),flow_rate (L/min)")


class Waveforms(Case):
    def refused(self, waveform, words, *options, **where):
        before = (self.results / "checkpoint.h5").read_bytes()
        self.resume(waveform, *options, status=2, **where)
        self.assertRegex(self.last.stderr, words)
        self.assertEqual((self.results / "checkpoint.h5").read_bytes(), before)

    def resume(self, waveform, *options, **where):
        self.write("pulse.csv", waveform)
        self.simulate(self.case, *options, "--resume", into=self.results, **where)

    def test_every_time_and_value_counts(self):
        self.case, self.results = OPEN, self.folder / "results"
        given = settings("openings.in.flow_rate=pulse.csv")
        self.resume(pulse(), *given)
        longer = [*given, *settings("run.steps=96")]
        self.refused(FASTER, r"openings.in.flow_rate: .* period of 0.125 s, but .* of 0.25 s",
                     *longer, ranks=3)
        self.refused(LATER, r"the time 0.0625 s, but .* at 0 s", *longer)
        self.refused(pulse(values=VALUES + 1e-7 * (TIMES == 0.08)),
                     r"at 0.08 s .* 1.500001e-07 m3/s, but .* 1.5e-07 m3/s", *longer)
        self.refused(pulse(np.delete(TIMES, 2), np.delete(VALUES, 2)), "4 rows .* with 5", *longer)
        self.resume(OTHER_UNITS, *longer)
        self.assertIn("resuming", self.last.stdout)

    def test_whichever_key_holds_it(self):
        self.case = OPEN
        for key, unit in (("in.mean_velocity", "cm/s"), ("out.pressure", "Pa")):
            self.results, header = self.folder / key, f"time (s),{key.split('.')[1]} ({unit})"
            given = settings(f"openings.{key}=pulse.csv")
            self.resume(pulse(header=header), *given)
            self.refused(pulse(1.01 * TIMES, header=header), f"{key}: .* period of 0.2525 s",
                         *given)

    def test_a_damaged_waveform_is_not_taken_for_another(self):
        self.case, self.results = OPEN, self.folder / "results"
        given = settings("openings.in.flow_rate=pulse.csv", "output.checkpoint_every=32 steps")
        self.resume(pulse(), *given)
        with h5py.File(self.results / "checkpoint.h5", "r+") as file:
            file["waveform_0/samples/value"][1] = 0
        self.resume(pulse(), *given)
        self.assertIn("is damaged", self.last.stderr)

    def test_the_releases_checkpoint_tells_by_its_log(self):
        self.results = shutil.copytree(RELEASED, self.folder / "results")
        self.case = (RELEASED / "case.yaml").read_text()
        (self.results / "checkpoint.h5").write_bytes(
            lzma.decompress((RELEASED / "checkpoint.h5.xz").read_bytes()))
        self.refused(FASTER, r"period of 0.125 s, but .* about 0.25 s")
        self.refused(pulse(1.02 * TIMES), r"period of 0.255 s, but .* about 0.25 s")
        self.refused(pulse(values=1.001 * VALUES), "the mean")
        for waveform in (LATER, BACKWARDS):
            self.refused(waveform, "period, phase or shape")
        self.resume(OTHER_UNITS)
        self.assertEqual(*(summary(run)["lattice"]["steps"] for run in (self.results, RELEASED)))


if __name__ == "__main__":
    unittest.main()
