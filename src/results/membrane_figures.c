#include "results/membrane_figures.h"

#include "formats/text_file.h"

#include <complex.h>

typedef struct {
    double mean, half_range;
    double complex harmonic; /* at the rim's frequency */
} swing;

/* Over the rows from `first` to `last`, by the trapezoidal rule. */
static swing swing_of(const double *first, const double *last, size_t width, size_t column,
                      double rate) {
    swing found = {last[column]};
    double low = last[column], high = low, sum = 0;
    for (const double *row = first; row < last; row += width)
        sum += (row[width] - row[0]) * (row[column] + row[width + column]) / 2;
    found.mean = first < last ? sum / (last[0] - first[0]) : found.mean;
    for (const double *row = first; row < last; row += width) {
        low = rl_min(row[column], low);
        high = rl_max(row[column], high);
        found.harmonic +=
            (row[width] - row[0]) * (row[column] - found.mean) * cexp(-I * rate * row[0]);
    }
    found.half_range = (high - low) / 2;
    return found;
}

static void put_motion(const rl_simulation *s, json_t *entry) {
    const rl_scene scene = rl_simulation_scene(s);
    const size_t width = rl_log_width(&s->record, &scene), column = width - RL_MEMBRANE_VALUES;
    if (s->record.log.count == 0)
        return;
    const double *last = s->record.log.items + s->record.log.count - width, *first = last;
    while (first > s->record.log.items &&
           first[0] > (double)s->record.average_from * s->plan.units.time)
        first -= width;
    const double rate =
        s->plan.bodies.each[s->plan.bodies.elastic].motion.rate / s->plan.units.time;
    double complex before = 0;
    double lag = 0;
    for (size_t p = 0; p < RL_MEMBRANE_PLACES; p++) {
        const swing found = swing_of(first, last, width, column + p, rate);
        json_t *place = json_pack("{sfsf}", "mean", found.mean, "amplitude", found.half_range);
        lag += p > 0 ? carg(before * conj(found.harmonic)) / (2 * M_PI) : 0;
        before = found.harmonic;
        if (rate > 0)
            rl_json_put_real(place, "lag", lag);
        json_object_set_new(entry, rl_membrane_places[p], place);
    }
    const size_t contact = column + RL_MEMBRANE_PLACES;
    rl_json_put_real(entry, "contact_force",
                     first < last ? (last[contact] - first[contact]) / (last[0] - first[0]) : 0);
}

rl_status rl_membrane_findings_put(const rl_simulation *s, json_t *entry) {
    const rl_membrane_design *d = &s->plan.membrane;
    const rl_units *u = &s->plan.units;
    rl_dry_response dry;
    RL_TRY(rl_agree(&s->comm, rl_plate_respond(&d->plate, &dry)));
    json_t *frequencies = json_array();
    for (int m = 0; m < RL_DRY_MODES; m++)
        json_array_append_new(
            frequencies,
            json_real(dry.frequencies[m] * sqrt(d->modulus / d->density) / (2 * M_PI * u->time)));
    rl_json_put(entry, "dry_frequencies", frequencies);
    rl_json_put_real(entry, "dry_flexibility",
                     dry.flexibility * u->length / (d->modulus * rl_unit_pressure(u)));
    put_motion(s, entry);
    return RL_OK;
}
