#include "results/results.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

static void free_result(rl_result *result) {
    free(result->key);
    free(result->name);
    free(result->text);
    free(result->list.items);
}

void rl_results_free(rl_results *results) {
    for (size_t n = 0; n < results->of.count; n++)
        free_result(&results->of.items[n]);
    free(results->of.items);
    *results = (rl_results){0};
}

void rl_comparison_free(rl_comparison *comparison) {
    rl_results_free(&comparison->particulate);
    rl_results_free(&comparison->continuum);
    rl_results_free(&comparison->both);
}

double rl_figure_number(const rl_figure *figure, const rl_evidence *e) {
    rl_evidence asked = *e;
    asked.part = figure->part;
    return figure->number ? figure->number(&asked)
                          : rl_summed(e, figure->sum, e->item, figure->part);
}

static rl_status copy_text(const char *text, char **copy) {
    RL_TRY(RL_NEW(*copy, strlen(text) + 1));
    memcpy(*copy, text, strlen(text) + 1);
    return RL_OK;
}

static rl_path key_of(const rl_figure *figure, const char *name, size_t item) {
    const char *mark = strpbrk(figure->key, "*#");
    if (!mark)
        return rl_path_format("%s", figure->key);
    return rl_path_format("%.*s%s%s", (int)(mark - figure->key), figure->key,
                          *mark == '*' ? name : rl_path_format("%zu", item).text, mark + 1);
}

static rl_status evaluate(const rl_evidence *e, rl_result *result) {
    const rl_figure *figure = result->figure;
    rl_evidence asked = *e;
    asked.part = figure->part;
    if (figure->list)
        return figure->list(&asked, &result->list);
    if (!figure->text) {
        result->number = rl_figure_number(figure, e);
        if (figure->error_part)
            result->error = rl_summed(e, figure->sum, e->item, figure->error_part);
        return RL_OK;
    }
    const rl_path text = figure->text(&asked);
    /* A file's name need not be UTF-8, but a summary must be. */
    if (text.text[0] && rl_text_decode(text.text, strlen(text.text), &result->text) != RL_OK)
        return copy_text("?", &result->text);
    return RL_OK;
}

static rl_status keep(rl_results *results, const char *name, rl_result *result) {
    RL_TRY(copy_text(key_of(result->figure, name, result->item).text, &result->key));
    if (name)
        RL_TRY(copy_text(name, &result->name));
    return RL_APPEND(results->of, *result);
}

rl_status rl_results_add(rl_results *results, const rl_figure *figure, const char *name,
                         const rl_evidence *e) {
    rl_result result = {.figure = figure, .item = e->item, .number = NAN, .error = NAN};
    rl_status status = evaluate(e, &result);
    const bool is_known = isfinite(result.number) || result.text || result.list.count > 0;
    if (status == RL_OK && is_known)
        status = keep(results, name, &result);
    if (status != RL_OK || !is_known)
        free_result(&result);
    return status;
}

const rl_result *rl_results_find(const rl_results *results, const char *key) {
    for (size_t n = 0; n < results->of.count; n++)
        if (strcmp(results->of.items[n].key, key) == 0)
            return &results->of.items[n];
    return NULL;
}

double rl_results_number(const rl_results *results, const char *key) {
    static const char suffix[] = "_error";
    const rl_result *result = rl_results_find(results, key);
    if (result)
        return result->number;
    const char *end = strrchr(key, '_');
    if (end && strcmp(end, suffix) == 0)
        result = rl_results_find(results, rl_path_format("%.*s", (int)(end - key), key).text);
    return result ? result->error : NAN;
}

const char *rl_results_text(const rl_results *results, const char *key) {
    const rl_result *result = rl_results_find(results, key);
    return result && result->text ? result->text : "";
}
