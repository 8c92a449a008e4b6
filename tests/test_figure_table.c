/* The table of figures, against the page that describes it. */
#include "support.h"

#include "results/subjects.h"

#include <string.h>

static rl_path row_of(const rl_figure *figure) {
    static const char *const estimators[] = {
        [RL_SETTING] = "setting",     [RL_FORECAST] = "forecast",
        [RL_TIME_MEAN] = "time mean", [RL_CYCLE_MEAN] = "cycle mean",
        [RL_FINAL] = "final",         [RL_GREATEST] = "greatest",
        [RL_TOTAL] = "total"};
    return rl_path_format("| `%s` | %s | %s | %s%s |\n", figure->key, figure->label, figure->unit,
                          estimators[figure->estimator],
                          figure->has_error || figure->error_part ? " ±" : "");
}

/* It prints each row that the page lacks. */
TEST(the_reference_page_has_every_figure_and_no_other) {
    RL_SCOPED char *page = NULL;
    size_t size;
    OK(rl_file_read(in_source("docs/figures.md").text, 1000000, &page, &size));
    int figures = 0, missing = 0, rows = 0;
    for (const rl_subject *const *subject = rl_subjects; *subject; subject++)
        for (const rl_figure *figure = (*subject)->figures; figure->key; figure++) {
            figures++;
            if (!strstr(page, row_of(figure).text)) {
                fputs(row_of(figure).text, stdout);
                missing++;
            }
        }
    for (const char *at = page; (at = strstr(at, "\n| `")); at++)
        rows++;
    CHECK(missing == 0);
    CHECK(rows == figures);
}

TEST(each_row_says_in_one_way_how_it_is_found) {
    for (const rl_subject *const *subject = rl_subjects; *subject; subject++)
        for (const rl_figure *f = (*subject)->figures; f->key; f++) {
            const int ways = (f->number != NULL) + (f->text != NULL) + (f->list != NULL);
            CHECK(ways == 1 || (ways == 0 && f->sum && f->sum->parts[f->part]));
            CHECK(!strchr(f->key, '*') || (*subject)->name);
            CHECK(!f->has_error || f->estimator == RL_TIME_MEAN);
            CHECK(f->estimator != RL_CYCLE_MEAN || f->sum->samples_a_cycle > 0);
        }
}

/* A checkpoint stores them by these. */
TEST(no_two_sums_or_parts_share_a_name) {
    const rl_sum *sums[RL_MOST_SUMS + 1];
    OK(rl_subjects_list_sums(sums));
    CHECK(sums[0] && sums[1]);
    for (size_t n = 0; sums[n]; n++) {
        const char *const *parts = sums[n]->parts;
        for (size_t other = 0; other < n; other++)
            CHECK(strcmp(sums[n]->name, sums[other]->name) != 0);
        for (size_t p = 0; parts[p]; p++) {
            CHECK(strcmp(parts[p], "steps") != 0);
            for (size_t other = 0; other < p; other++)
                CHECK(strcmp(parts[p], parts[other]) != 0);
        }
    }
}

TESTS(T(the_reference_page_has_every_figure_and_no_other),
      T(each_row_says_in_one_way_how_it_is_found), T(no_two_sums_or_parts_share_a_name))
