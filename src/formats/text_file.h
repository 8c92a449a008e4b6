/* A text file that is built in memory and then written whole, or not at all. */
#ifndef RL_FORMATS_TEXT_FILE_H
#define RL_FORMATS_TEXT_FILE_H

#include "base/error.h"

#include <jansson.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    char *data;
    size_t size;
} rl_text_file;

rl_status rl_text_file_begin(rl_text_file *file);

/* Closes the stream, and leaves the text in `data` for the caller to free. */
rl_status rl_text_file_end(rl_text_file *file);

/* Closes the stream, writes the text and frees it. */
rl_status rl_text_file_save(rl_text_file *file, const char *path);

/* A name as a field of a CSV file: quoted if need be, and never a formula to a spreadsheet. */
void rl_csv_put_name(FILE *stream, const char *name);

/* Indented, with a final line end. The caller frees the text. */
rl_status rl_json_text(const json_t *json, char **text);

/* Sets a member by a path such as "flow.flow_rate", and takes over the reference to `value`. A null
 * value, which is what Jansson makes of a NaN, sets nothing. */
void rl_json_put(json_t *object, const char *path, json_t *value);
void rl_json_put_real(json_t *object, const char *path, double value);

/* The object GROUP.openings.NAME, made if need be. A name may hold dots, so it is no part of a
 * path. */
json_t *rl_json_opening(json_t *summary, const char *group, const char *name);

/* Null if there is no such member. */
json_t *rl_json_get(const json_t *object, const char *path);

/* NaN if there is no such number. */
double rl_json_number(const json_t *object, const char *path);

#endif
