#include "geometry/diagnosis.h"

#include "base/format.h"

const char *const rl_defect_words[RL_DEFECT_KINDS][3] = {
    [RL_ZERO_AREA] = {"zero_area_triangles", "triangle(s) of no area", "ignored"},
    [RL_DUPLICATE] = {"duplicate_triangles", "duplicate triangle(s)", "removed"},
    [RL_UNJOINED] = {"unjoined_vertices", "vertices a hair away from their twins", "joined"},
    [RL_STRAY] = {"stray_triangles", "triangle(s) that stick out of the surface",
                  "removed; a flap needs a thickness"},
    [RL_NON_MANIFOLD] = {"non_manifold_edges", "non-manifold edge(s)", "tolerated"},
    [RL_SMALL_HOLE] = {"small_holes", "small hole(s) or crack(s)", "closed"},
    [RL_LARGE_HOLE] = {"large_holes", "hole(s) too large to close safely", "not repaired"},
    [RL_REVERSED] = {"reversed_triangles", "triangle(s) wound inwards", "turned"},
    [RL_FOLDED] = {"folded_triangles", "folded or self-crossing triangle(s)", "tolerated"},
    [RL_OVERLAP] = {"overlapping_solids", "solid(s) that overlap or touch", "united"},
    [RL_SOLID_IN_WALL] = {"solids_in_the_wall", "inner solid(s) that meet or cross the wall",
                          "kept as obstacles, and cut off at the wall"},
    [RL_PEEPING_END] = {"partly_buried_ends", "open end(s) mostly buried in another solid",
                        "closed"},
    [RL_HOLLOW] = {"hollow_walls", "hollow wall(s), drawn with a thickness",
                   "the lumen is taken; for a flow between the two skins, put each `near` there"},
    [RL_HOLLOW_KEPT] = {"annular_channels", "annular channel(s), or wall(s) drawn with a thickness",
                        "the flow is between the two skins; for the lumen, give openings with each "
                        "`near` in it"}};

void rl_diagnosis_tell(const rl_diagnosis *diagnosis, const char *subject, rl_notes *notes) {
    for (int kind = 0; kind < RL_DEFECT_KINDS; kind++)
        if (diagnosis->defects[kind].count > 0)
            rl_note(notes, "%s had %d %s, the first at %s: %s", subject,
                    diagnosis->defects[kind].count, rl_defect_words[kind][1],
                    rl_format_place(diagnosis->defects[kind].place).text, rl_defect_words[kind][2]);
}
