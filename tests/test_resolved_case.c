/* The resolved case gives back every setting, to the bit. */
#include "support.h"

#include "case/settings.h"
#include "formats/text_file.h"

#include <glob.h>
#include <string.h>

static size_t numbers_in(const rl_key *key) {
    switch (key->type) {
    case RL_KEY_NUMBER:
    case RL_KEY_WHOLE:
    case RL_KEY_FRACTION:
        return key->flags & RL_SEVERAL ? RL_MOST_VALUES : 1;
    case RL_KEY_VECTOR:
        return 3;
    case RL_KEY_PERIOD:
        return 2;
    case RL_KEY_SIGNAL:
        return 1;
    default:
        return 0;
    }
}

static void compare(const rl_key *keys, const char *first, const char *second, const char *name) {
    for (const rl_key *key = keys; key->name; key++) {
        const void *a = first + key->offset, *b = second + key->offset;
        if (key->type == RL_KEY_CHOICE || key->type == RL_KEY_SWITCH)
            CHECK(*(const int *)a == *(const int *)b);
        if (key->type == RL_KEY_SECTION)
            compare(key->keys, first, second, name);
        if (key->type == RL_KEY_SIGNAL)
            compare(rl_signal_keys, a, b, name);
        if (key->type == RL_KEY_LIST) {
            const rl_item_list *one = a, *other = b;
            CHECK(one->count == other->count);
            for (size_t i = 0; i < one->count; i++)
                compare(key->keys, (const char *)one->items + i * key->item_size,
                        (const char *)other->items + i * key->item_size, name);
        }
        for (size_t n = 0; n < numbers_in(key); n++) {
            const double was = ((const double *)a)[n], is = ((const double *)b)[n];
            if (was != is && !(isnan(was) && isnan(is)))
                fail_at(__FILE__, __LINE__, "%s: %s was %.17g, and is %.17g", name, key->name, was,
                        is);
        }
    }
}

static void check_round_trip(rl_case *original, const char *name) {
    rl_settings first, second;
    rl_text_file file;
    rl_case *resolved;
    OK(rl_settings_read(&original->document, RL_CALIBRATED, &first));
    OK(rl_text_file_begin(&file));
    rl_schema_write(rl_case_keys, &first, file.stream);
    OK(rl_text_file_end(&file));
    OK(rl_case_parse(file.data, &resolved));
    OK(rl_settings_read(&resolved->document, RL_CALIBRATED, &second));
    compare(rl_case_keys, (const char *)&first, (const char *)&second, name);
    free(file.data);
    rl_settings_free(&first);
    rl_settings_free(&second);
    rl_case_destroy(original);
    rl_case_destroy(resolved);
}

TEST(every_example_comes_back) {
    glob_t examples;
    CHECK(glob(in_source("inputs/*.yaml").text, 0, NULL, &examples) == 0);
    for (size_t n = 0; n < examples.gl_pathc; n++) {
        rl_case *c;
        OK(rl_case_load(examples.gl_pathv[n], &c));
        check_round_trip(c, examples.gl_pathv[n]);
    }
    globfree(&examples);
}

TEST(so_do_odd_units_and_an_auto_that_is_not_the_default) {
    rl_random random = rl_random_stream(13, 0);
    for (int trial = 0; trial < 10; trial++) {
        const double x = uniform(&random, 1, 2);
        check_round_trip(
            parse_case(
                "geometry: {shape: stenosis, diameter: %.4f mil, length: 0.003 in}\n"
                "lattice: {spacing: %.3f um}\nfluid: {viscosity: %.3f cP, density: %.3f g/cc}\n"
                "openings:\n- {name: a, near: [0 m, 0 m, 0 m], flow_rate: %.5f uL/min}\n"
                "- {name: b, near: [3 mil, 0 m, 0 m], resistance: %.2f mmHg s/mL,\n"
                "   compliance: %.2f mL/mmHg, distal_resistance: %.17g dyn s/cm5}\n"
                "cells: {hematocrit: 1%.2f %%, tank_treading: auto,\n"
                "        kinds: [{name: k, fraction: 1.1 %%, tank_treading: auto}]}\n"
                "damage: {inlet_long_axis: [1, %.1f, 3]}\nrun: {duration: %.3f min}",
                x, x, x, x, x, x, x, x, x, x, x),
            "odd units");
    }
}

TESTS(T(every_example_comes_back), T(so_do_odd_units_and_an_auto_that_is_not_the_default))
