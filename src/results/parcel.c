#include "results/parcel.h"

#include "results/subjects.h"

#include <string.h>

enum { KEY, NAME, TEXT, TEXTS };

typedef struct {
    size_t subject, row, item;
    double number, error;
    size_t sizes[TEXTS]; /* with the final null; zero for one that is absent */
} entry;

static entry entry_of(const rl_figure *figure) {
    for (size_t subject = 0; rl_subjects[subject]; subject++)
        for (size_t row = 0; rl_subjects[subject]->figures[row].key; row++)
            if (&rl_subjects[subject]->figures[row] == figure)
                return (entry){.subject = subject, .row = row};
    return (entry){0};
}

void rl_results_pack(const rl_results *results, FILE *stream) {
    fwrite(&results->of.count, sizeof results->of.count, 1, stream);
    for (const rl_result *r = results->of.items; r < results->of.items + results->of.count; r++) {
        const char *const texts[TEXTS] = {r->key, r->name, r->text};
        entry e = entry_of(r->figure);
        e.item = r->item;
        e.number = r->number;
        e.error = r->error;
        for (int n = 0; n < TEXTS; n++)
            e.sizes[n] = texts[n] ? strlen(texts[n]) + 1 : 0;
        fwrite(&e, sizeof e, 1, stream);
        for (int n = 0; n < TEXTS; n++)
            if (texts[n])
                fwrite(texts[n], 1, e.sizes[n], stream);
    }
}

static rl_status take(FILE *stream, void *into, size_t size) {
    return fread(into, size, 1, stream) == 1
               ? RL_OK
               : RL_ERROR(RL_FAILED, "the results of a run were cut short");
}

static rl_status unpack_one(FILE *stream, rl_results *results) {
    entry e;
    RL_TRY(take(stream, &e, sizeof e));
    RL_TRY(RL_APPEND(results->of, (rl_result){.figure = &rl_subjects[e.subject]->figures[e.row],
                                              .item = e.item,
                                              .number = e.number,
                                              .error = e.error}));
    rl_result *r = &results->of.items[results->of.count - 1];
    char **const texts[TEXTS] = {&r->key, &r->name, &r->text};
    for (int n = 0; n < TEXTS; n++)
        if (e.sizes[n] > 0) {
            RL_TRY(RL_NEW(*texts[n], e.sizes[n]));
            RL_TRY(take(stream, *texts[n], e.sizes[n]));
        }
    return RL_OK;
}

rl_status rl_results_unpack(FILE *stream, rl_results *results) {
    size_t count;
    RL_TRY(take(stream, &count, sizeof count));
    for (size_t n = 0; n < count; n++)
        RL_TRY(unpack_one(stream, results));
    return RL_OK;
}
