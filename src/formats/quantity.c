#include "formats/quantity.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <udunits2.h>

const rl_dimension rl_length = {"a length", "m", "um"}, rl_time = {"a time", "s", "s"},
                   rl_speed = {"a speed", "m/s", "mm/s"},
                   rl_density = {"a density", "kg/m3", "kg/m3"},
                   rl_viscosity = {"a dynamic viscosity", "Pa s", "mPa s"},
                   rl_pressure_gradient = {"a pressure gradient", "Pa/m", "Pa/m"},
                   rl_flow_rate = {"a flow rate", "m3/s", "mL/min"},
                   rl_shear_rate = {"a shear rate", "1/s", "1/s"},
                   rl_energy = {"an energy", "J", "J"}, rl_force = {"a force", "N", "pN"},
                   rl_pressure = {"a pressure", "Pa", "mmHg"},
                   rl_resistance = {"a resistance to flow", "Pa s/m3", "mmHg s/mL"},
                   rl_compliance = {"a compliance", "m3/Pa", "mL/mmHg"},
                   rl_turning_rate = {"a speed of turning", "rad/s", "rpm"},
                   rl_frequency = {"a frequency", "Hz", "Hz"},
                   rl_tension = {"a force over a length", "N/m", "uN/m"},
                   rl_surface_viscosity = {"a viscosity times a length", "Pa s m", "mPa s um"};

enum { LONGEST_UNIT = 40, LONGEST_SPELLING = 16 };

/* Words that UDUNITS lacks, or takes for something that nobody here means. */
static const struct {
    const char *typed, *meant;
} WORDS[] = {{"cP", "(mPa s)"},   {"cps", "(mPa s)"},    {"mPas", "(mPa s)"}, {"Pas", "(Pa s)"},
             {"dyn", "dyne"},     {"lpm", "(L/min)"},    {"cc", "(cm3)"},     {"mmHg", "mmHg"},
             {"cmH2O", "cm_H2O"}, {"deg", "arc_degree"}, {"hr", "hour"},      {"sec", "s"}};

/* UDUNITS keeps its parser's state in globals. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static ut_system *unit_system;

rl_status rl_number_parse(const char *text, double *value, const char **rest) {
    text += strspn(text, " \t");
    const bool typeset_minus = strncmp(text, "\u2212", 3) == 0;
    const char *digits = typeset_minus ? text + 3 : text;
    char *end;
    *value = (typeset_minus ? -1 : 1) * strtod(digits, &end);
    if (end == digits || (size_t)(end - digits) > strspn(digits, "+-.0123456789eE"))
        return RL_ERROR(RL_BAD_INPUT,
                        "\"%.60s\" does not begin with a number: write one such as 0.5 or 5e-1",
                        text);
    if (!(fabs(*value) < 1e100) || (*value != 0 && fabs(*value) < 1e-100))
        return RL_ERROR(RL_BAD_INPUT, "\"%.60s\" is out of all range: check its exponent", text);
    if (*end && strchr(",'_", *end))
        return RL_ERROR(
            RL_BAD_INPUT,
            "the \"%c\" in \"%.60s\" is ambiguous: use a decimal point, and no thousands separator",
            *end, text);
    *rest = end + strspn(end, " \t");
    return RL_OK;
}

/* The spelling of the next few bytes of a unit for UDUNITS, or null if they stand as they are. */
static const char *respelling(const char *at, size_t *length) {
    static const char *const signs[][2] = {{"\u00b5", "u"},         {"\u03bc", "u"},
                                           {"\u207b\u00b9", "^-1"}, {"\u22c5", " "},
                                           {"\u00b7", " "},         {"mm Hg", "mmHg"}};
    for (size_t i = 0; i < RL_COUNT(signs); i++) {
        *length = strlen(signs[i][0]);
        if (strncmp(at, signs[i][0], *length) == 0)
            return signs[i][1];
    }
    for (*length = 0; isalpha((unsigned char)at[*length]);)
        ++*length;
    for (size_t i = 0; i < RL_COUNT(WORDS); i++)
        if (strlen(WORDS[i].typed) == *length && strncasecmp(at, WORDS[i].typed, *length) == 0 &&
            at[0] != 'M')
            return WORDS[i].meant;
    *length += *length == 0;
    return NULL;
}

static void respell(const char *typed, char *unit) {
    if (*typed == '/')
        *unit++ = '1';
    for (size_t length; *typed; typed += length) {
        const char *meant = respelling(typed, &length);
        unit = meant ? mempcpy(unit, meant, strlen(meant)) : mempcpy(unit, typed, length);
    }
    *unit = '\0';
}

/* UDUNITS would multiply by a stray number, and knows offsets and logarithms. None belongs here. */
static bool is_plain_unit(const char *unit) {
    if (strncmp(unit, "1/", 2) == 0 || strncmp(unit, "1 /", 3) == 0)
        unit++;
    for (const char *c = unit; *c; c++) {
        const bool begins_number =
            isdigit((unsigned char)*c) &&
            (c == unit || strchr(" .*/(+", c[-1]) || isdigit((unsigned char)c[-1]));
        if (begins_number ||
            (isascii((unsigned char)*c) && !isalnum((unsigned char)*c) && !strchr(" .*/()^-_", *c)))
            return false;
    }
    return strlen(unit) <= LONGEST_UNIT;
}

static rl_status convert(const char *typed, const rl_dimension *dimension, double *factor) {
    char spelt[(LONGEST_UNIT + 1) * LONGEST_SPELLING];
    respell(typed, spelt);
    ut_unit *unit = ut_parse(unit_system, ut_trim(spelt, UT_UTF8), UT_UTF8);
    if (!unit)
        return RL_ERROR(
            RL_BAD_INPUT,
            "\"%s\" is not a known unit (letter case matters in units): use one such as %s", typed,
            dimension->example);
    ut_unit *si = ut_parse(unit_system, dimension->si, UT_UTF8);
    ut_unit *ratio = ut_divide(unit, si); /* which, unlike a conversion, does not take 1/s for s */
    ut_unit *one = ut_get_dimensionless_unit_one(unit_system);
    cv_converter *converter =
        ratio && ut_are_convertible(ratio, one) ? ut_get_converter(ratio, one) : NULL;
    *factor =
        converter && cv_convert_double(converter, 0) == 0 ? cv_convert_double(converter, 1) : NAN;
    cv_free(converter);
    ut_free(one);
    ut_free(ratio);
    ut_free(si);
    ut_free(unit);
    /* UDUNITS counts an angle as a pure number, so it would pass a turning rate as a shear rate. */
    if (!(*factor > 1e-60 && *factor < 1e60) || strcasestr(typed, "rpm") ||
        strcasestr(typed, "rps") || strcasestr(typed, "deg"))
        return RL_ERROR(RL_BAD_INPUT, "\"%s\" is not the unit of %s: use one such as %s", typed,
                        dimension->name, dimension->example);
    return RL_OK;
}

/* UDUNITS takes a hertz for a radian a second, so these two have a table of their own. */
static rl_status rate_in_si(const char *typed, const rl_dimension *dimension, double *factor) {
    static const struct {
        const char *unit;
        double turning, frequency;
    } rates[] = {{"rpm", M_PI / 30},   {"rev/min", M_PI / 30},
                 {"r/min", M_PI / 30}, {"krpm", 1e3 * M_PI / 30},
                 {"rps", 2 * M_PI},    {"rev/s", 2 * M_PI},
                 {"rad/s", 1},         {"deg/s", M_PI / 180},
                 {"Hz", 2 * M_PI, 1},  {"kHz", 2e3 * M_PI, 1e3},
                 {"1/s", 0, 1},        {"/s", 0, 1},
                 {"bpm", 0, 1.0 / 60}, {"1/min", 0, 1.0 / 60},
                 {"/min", 0, 1.0 / 60}};
    for (size_t r = 0; r < RL_COUNT(rates); r++) {
        *factor = dimension == &rl_frequency ? rates[r].frequency : rates[r].turning;
        if (strcasecmp(typed, rates[r].unit) == 0 && *factor > 0)
            return RL_OK;
    }
    return RL_ERROR(RL_BAD_INPUT, "\"%s\" is not the unit of %s: use %s", typed, dimension->name,
                    dimension == &rl_frequency ? "Hz or bpm" : "rpm, rev/s or rad/s");
}

static rl_status unit_in_si(const char *typed, const rl_dimension *dimension, double *factor) {
    if (dimension == &rl_turning_rate || dimension == &rl_frequency)
        return rate_in_si(typed, dimension, factor);
    pthread_mutex_lock(&lock);
    const ut_error_message_handler handler = ut_set_error_message_handler(ut_ignore);
    if (!unit_system)
        unit_system = ut_read_xml(NULL);
    const rl_status status =
        unit_system
            ? convert(typed, dimension, factor)
            : RL_ERROR(RL_FAILED,
                       "cannot read the UDUNITS-2 database: install it, or set UDUNITS2_XML_PATH");
    ut_set_error_message_handler(handler);
    pthread_mutex_unlock(&lock);
    return status;
}

rl_status rl_quantity_parse(const char *text, const rl_dimension *dimension, double *value) {
    const char *unit;
    RL_TRY(rl_number_parse(text, value, &unit));
    if (!*unit)
        return RL_ERROR(RL_BAD_INPUT,
                        "\"%.60s\" has no unit: write %s with its unit, such as \"%.60s %s\"", text,
                        dimension->name, text, dimension->example);
    if (!is_plain_unit(unit))
        return RL_ERROR(RL_BAD_INPUT,
                        "\"%.60s\" is not one number and one unit: write it as \"2.5 %s\"", text,
                        dimension->example);
    double factor = NAN;
    RL_TRY(unit_in_si(unit, dimension, &factor));
    *value *= factor;
    return RL_OK;
}

rl_status rl_unit_parse(const char *text, const rl_dimension *dimension, double *value) {
    char quantity[4 * LONGEST_UNIT];
    snprintf(quantity, sizeof quantity, "%s%s",
             text[0] && strchr("+-.0123456789", text[0]) ? "" : "1 ", text);
    return rl_quantity_parse(quantity, dimension, value);
}

const rl_dimension *rl_unit_dimension(const char *text) {
    static const rl_dimension *const dimensions[] = {&rl_time,      &rl_length,   &rl_speed,
                                                     &rl_flow_rate, &rl_pressure, &rl_shear_rate};
    if (strchr("+-.0123456789", *text) && strncmp(text, "1/", 2) != 0)
        return NULL;
    double factor;
    for (size_t d = 0; d < RL_COUNT(dimensions); d++)
        if (rl_unit_parse(text, dimensions[d], &factor) == RL_OK)
            return dimensions[d];
    return NULL;
}
