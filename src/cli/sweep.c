#include "cli/sweep.h"

#include "base/comm.h"
#include "formats/text_file.h"

#include <ctype.h>
#include <string.h>

enum { MOST_POINTS = 10000 };

static char *trimmed(char *text) {
    text += strspn(text, " \t");
    for (size_t n = strlen(text); n > 0 && isspace((unsigned char)text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

/* Commas inside brackets belong to a value. */
static rl_status parse_varied(const char *option, rl_varied *varied) {
    if (!(varied->key = strdup(option)))
        return RL_ERROR(RL_FAILED, "out of memory");
    char *start = strchr(varied->key, '=');
    if (!start)
        return RL_ERROR(
            RL_BAD_INPUT,
            "--vary %s has no values: write it as --vary geometry.diameter=\"20 um,40 um\"",
            option);
    *start++ = '\0';
    int depth = 0;
    for (char *at = start; start; at++) {
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
        if (*at && (*at != ',' || depth > 0))
            continue;
        char *next = *at ? at + 1 : NULL;
        *at = '\0';
        if (!*trimmed(start))
            return RL_ERROR(RL_BAD_INPUT, "--vary %s has an empty value: remove the extra comma",
                            option);
        RL_TRY(RL_APPEND(varied->values, trimmed(start)));
        start = next;
    }
    return RL_OK;
}

rl_path rl_sweep_point_name(const rl_sweep *sweep, size_t point) {
    rl_path name = {""};
    for (int k = 0; k < sweep->keys; k++) {
        const char *key = sweep->varied[k].key, *dot = strrchr(key, '.');
        name = rl_path_format("%s%s%s_%s", name.text, k ? "-" : "", dot ? dot + 1 : key,
                              rl_sweep_value(sweep, point, k));
    }
    char *to = name.text;
    for (const char *from = name.text; *from; from++)
        if (isalnum((unsigned char)*from) || strchr("._-+", *from) || (unsigned char)*from > 127)
            *to++ = *from;
        else if (*from == ',' || *from == '/' || (*from == ' ' && isdigit((unsigned char)from[1])))
            *to++ = '_';
    *to = '\0';
    return name;
}

static rl_status lay_out(const rl_arguments *arguments, rl_sweep *sweep) {
    if (arguments->varied_count == 0 || arguments->varied_count > RL_MOST_VARIED)
        return RL_ERROR(RL_BAD_INPUT, "sweep takes 1 to %d of --vary KEY=A,B,C", RL_MOST_VARIED);
    sweep->points = 1;
    while (sweep->keys < arguments->varied_count) {
        rl_varied *varied = &sweep->varied[sweep->keys++];
        RL_TRY(parse_varied(arguments->varied[sweep->keys - 1], varied));
        for (const rl_varied *earlier = sweep->varied; earlier < varied; earlier++)
            if (strcmp(earlier->key, varied->key) == 0)
                return RL_ERROR(RL_BAD_INPUT, "%s is varied twice: list all its values once",
                                varied->key);
        if (varied->values.count > MOST_POINTS ||
            (sweep->points *= varied->values.count) > MOST_POINTS)
            return RL_ERROR(RL_BAD_INPUT, "that is more than %d runs: vary less", MOST_POINTS);
        const size_t stride = sweep->points / varied->values.count;
        for (size_t point = stride; point < sweep->points; point += stride)
            for (size_t other = 0; other < point; other += stride)
                if (strcmp(rl_sweep_point_name(sweep, point).text,
                           rl_sweep_point_name(sweep, other).text) == 0)
                    return RL_ERROR(RL_BAD_INPUT, "%s has the value %s twice: remove one",
                                    varied->key, rl_sweep_value(sweep, point, sweep->keys - 1));
    }
    return RL_OK;
}

static rl_status load_point(const rl_arguments *arguments, const rl_sweep *sweep, size_t point,
                            rl_case **c) {
    RL_TRY(rl_cli_load_case(arguments, c));
    for (int k = 0; k < sweep->keys; k++)
        RL_TRY(rl_case_set(*c, sweep->varied[k].key, rl_sweep_value(sweep, point, k)));
    return RL_OK;
}

/* A bad point is refused before any is run. */
static rl_status check_points(const rl_arguments *arguments, const rl_sweep *sweep) {
    for (size_t point = 0; point < sweep->points; point++) {
        rl_case *c = NULL;
        RL_SCOPED char *json = NULL;
        rl_status status = load_point(arguments, sweep, point, &c);
        if (status == RL_OK)
            status = rl_case_check(c, MPI_COMM_WORLD, &json);
        rl_case_destroy(c);
        if (status != RL_OK) {
            rl_error_prefix("at %s", rl_sweep_point_name(sweep, point).text);
            return status;
        }
    }
    return RL_OK;
}

static rl_status report(const rl_arguments *arguments, const rl_sweep *sweep, const char *folder) {
    json_t *summary = json_load_file(rl_path_format("%s/summary.json", folder).text, 0, NULL);
    if (!summary || json_array_append_new(sweep->summaries, summary) != 0)
        return RL_ERROR(RL_FAILED, "cannot read %s/summary.json", folder);
    RL_TRY(rl_sweep_write_table(sweep));
    return rl_sweep_write_plot(sweep, arguments->figure);
}

/* A point that is complete is resumed too: that checks that it is still the same case. */
static rl_status run_point(const rl_arguments *arguments, const rl_sweep *sweep, size_t point) {
    const rl_comm world = rl_comm_wrap(MPI_COMM_WORLD);
    const rl_path name = rl_sweep_point_name(sweep, point),
                  folder = rl_path_format("%s/%s", sweep->folder.text, name.text);
    if (arguments->speaks && !arguments->quiet)
        printf("run %zu of %zu: %s\n", point + 1, sweep->points, name.text);
    rl_case *c = NULL;
    rl_status status = load_point(arguments, sweep, point, &c);
    if (status == RL_OK)
        status = rl_cli_run_case(arguments, c, folder.text,
                                 arguments->overwrite ? RL_OVERWRITE : RL_RESUME);
    rl_case_destroy(c);
    if (status == RL_INTERRUPTED)
        return RL_ERROR(status, "stopped in %s, with a checkpoint: the same command%s goes on",
                        name.text, arguments->overwrite ? " without --overwrite" : "");
    if (status != RL_OK && status != RL_DIVERGED)
        return status;
    if (status == RL_DIVERGED && arguments->speaks)
        fprintf(stderr, "note: %s: %s\n", name.text, rl_error_message());
    RL_TRY(rl_agree(&world, arguments->speaks ? report(arguments, sweep, folder.text) : RL_OK));
    return status;
}

static rl_status run_points(const rl_arguments *arguments, const rl_sweep *sweep) {
    size_t diverged = 0;
    for (size_t point = 0; point < sweep->points; point++) {
        const rl_status status = run_point(arguments, sweep, point);
        if (status != RL_OK && status != RL_DIVERGED)
            return status;
        diverged += status == RL_DIVERGED;
    }
    if (arguments->speaks && !arguments->quiet)
        printf("table: %s/sweep.csv\nplot: %s/sweep.png\n", sweep->folder.text, sweep->folder.text);
    return diverged ? RL_ERROR(RL_DIVERGED,
                               "%zu of the %zu runs diverged, and have no figures in the table",
                               diverged, sweep->points)
                    : RL_OK;
}

rl_status rl_command_sweep(const rl_arguments *arguments) {
    rl_sweep sweep = {.summaries = json_array(), .folder = rl_cli_folder(arguments, "_sweep")};
    rl_status status = lay_out(arguments, &sweep);
    if (status == RL_OK)
        status = check_points(arguments, &sweep);
    if (status == RL_OK)
        status = run_points(arguments, &sweep);
    for (int k = 0; k < RL_MOST_VARIED; k++) {
        free(sweep.varied[k].key);
        free(sweep.varied[k].values.items);
    }
    json_decref(sweep.summaries);
    return status;
}
