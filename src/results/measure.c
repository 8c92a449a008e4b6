#include "results/measure.h"

#include "checkpoint/checkpoint.h"
#include "results/errors.h"
#include "results/expectation.h"
#include "results/settling.h"
#include "results/subjects.h"

/* A failure to keep one figure does not stop the rest, since they may be collective. */
static rl_status add_subject(const rl_subject *subject, rl_evidence e, rl_results *results) {
    rl_status status = RL_OK;
    const size_t items = subject->items ? subject->items(&e) : 1;
    for (e.item = 0; e.item < items; e.item++) {
        const char *name = subject->name ? subject->name(&e) : NULL;
        if (subject->name && !name)
            continue;
        for (const rl_figure *figure = subject->figures; figure->key; figure++)
            if (!(figure->needs_own_flow && rl_flow_is_imported(&e.plan->settings)) &&
                rl_results_add(results, figure, name, &e) != RL_OK)
                status = RL_FAILED;
    }
    e.item = 0;
    if (subject->remark)
        subject->remark(&e, &results->notes);
    return e.s ? rl_agree(&e.s->comm, status) : status;
}

static rl_status add_subjects(const rl_evidence *e, rl_results *results) {
    for (const rl_subject *const *subject = rl_subjects; *subject; subject++)
        if ((*subject)->applies(e))
            RL_TRY(add_subject(*subject, *e, results));
    return RL_OK;
}

rl_status rl_measure_plan(const rl_simulation *s, int ranks, rl_results *results) {
    rl_evidence e = {.s = s, .plan = &s->plan, .stage = RL_PLANNED};
    results->notes = s->plan.notes;
    RL_TRY(rl_expect(s, ranks, &e.expected));
    return add_subjects(&e, results);
}

rl_status rl_measure_comparison(const rl_results *particulate, const rl_results *continuum,
                                rl_results *results) {
    const rl_evidence e = {
        .stage = RL_COMPARED, .particulate = particulate, .continuum = continuum};
    RL_TRY(add_subject(&rl_comparison_figures, e, results));
    return add_subject(&rl_split_figures, e, results);
}

static void measure_blood(const rl_evidence *e, rl_blood *blood) {
    if (e->s->suspension)
        rl_averages_tally(e->s, &blood->profile, &blood->tally);
    else if (!e->s->openings && !e->s->bodies)
        rl_profile_measure(&e->scene, 0, &blood->profile);
}

static rl_status measure_sound_run(rl_simulation *s, rl_evidence e, rl_size_counts *rouleaux,
                                   rl_results *results, rl_details *details) {
    const rl_sums *sums = &s->averages.sums;
    RL_SCOPED double *reduced = NULL;
    e.scene = rl_simulation_scene(s);
    e.span = rl_averages_span(&s->averages);
    e.cells = rl_count_cells(&e.scene);
    RL_TRY(rl_state_checksum(s, &e.checksum));
    RL_TRY(rl_agree(&s->comm, RL_NEW(reduced, sums->size)));
    RL_TRY(rl_sums_reduce(sums, s, rl_reported_sums(&s->averages), reduced));
    measure_blood(&e, &details->blood);
    if (s->suspension) /* the tally may have needed parts of the map that no move had */
        RL_TRY(rl_agree(&s->comm, rl_wall_map_status(s->suspension->far_wall)));
    if (s->plan.packing.count > 0 && s->plan.settings.cells.aggregation)
        RL_TRY(rl_count_rouleaux(s->suspension, rouleaux));
    e.sums = reduced;
    e.blood = &details->blood;
    e.rouleaux = rouleaux;
    RL_TRY(add_subjects(&e, results));
    RL_TRY(rl_agree(&s->comm,
                    rl_errors_add(&e, results, details->speed_error, details->hematocrit_error)));
    if (!e.scene.is_imported)
        rl_settling_note(&e, results);
    return RL_OK;
}

rl_status rl_measure_run(rl_simulation *s, rl_status outcome, rl_results *results,
                         rl_details *details) {
    const rl_evidence e = {.s = s,
                           .plan = &s->plan,
                           .stage = outcome == RL_DIVERGED ? RL_FAILED_RUN : RL_SOUND_RUN,
                           .outcome = outcome};
    results->notes = s->plan.notes; /* those about the present state are not kept for later */
    details->blood.profile.count = 0;
    if (outcome == RL_DIVERGED) {
        rl_note(&results->notes, "%s", rl_error_message());
        return add_subjects(&e, results);
    }
    rl_size_counts rouleaux = {0};
    const rl_status status = measure_sound_run(s, e, &rouleaux, results, details);
    free(rouleaux.items);
    return status;
}
