#include "results/display.h"

#include "base/format.h"

#include <string.h>

static const double PASCALS_IN_MMHG = 133.322387415, LITRES_A_MINUTE = 6e4;

const rl_section rl_sections[] = {{"Flow", "flow"},
                                  {"Cells", "cells"},
                                  {"Measured in blood", "reference"},
                                  {"Damage", "damage"},
                                  {"Comparison", "comparison"},
                                  {"The other solver's field", "source"},
                                  {"Lattice", "lattice"},
                                  {"Performance", "performance"},
                                  {"Prediction", "prediction"},
                                  {0}};

bool rl_section_lists(const rl_section *section, const rl_result *result) {
    const rl_figure *figure = result->figure;
    return figure->prominence != RL_UNLISTED && !strpbrk(figure->key, "*#") &&
           strncmp(figure->key, section->word, strlen(section->word)) == 0;
}

rl_shown_unit rl_display_unit(const rl_figure *figure, rl_display display) {
    switch (display) {
    case RL_IN_PERCENT:
        return (rl_shown_unit){.name = "%", .scale = 100};
    case RL_IN_LITRES_A_MINUTE:
        return (rl_shown_unit){.name = "L/min", .scale = LITRES_A_MINUTE, .takes_prefix = true};
    case RL_IN_MMHG:
        return (rl_shown_unit){.name = "mmHg", .scale = 1 / PASCALS_IN_MMHG};
    case RL_IN_DEGREES:
        return (rl_shown_unit){.name = "deg", .scale = 180 / M_PI};
    default:
        /* A prefix would misread on a power, a reciprocal or a percentage. */
        return (rl_shown_unit){.name = figure->unit,
                               .scale = 1,
                               .takes_prefix = figure->unit[0] && !strpbrk(figure->unit, "123%")};
    }
}

static rl_path number_text(const rl_figure *figure, rl_display display, double number) {
    if (figure->is_count)
        return rl_path_format("%.0f", number);
    if (display == RL_AS_A_WAIT)
        return rl_path_format("%s", rl_format_wait(number).text);
    const rl_shown_unit unit = rl_display_unit(figure, display);
    const double shown = unit.scale * number;
    if (unit.takes_prefix)
        return rl_path_format("%s", rl_format_si(shown, unit.name).text);
    return rl_path_format(fabs(shown) >= 1000 && fabs(shown) < 1e7 ? "%.0f%s%s" : "%.3g%s%s", shown,
                          unit.name[0] ? " " : "", unit.name);
}

rl_path rl_result_text_as(const rl_result *result, rl_display display) {
    if (!result || result->figure->list)
        return (rl_path){""};
    if (result->text)
        return rl_path_format("%s", result->text);
    const rl_path text = number_text(result->figure, display, result->number);
    if (!(result->error > 1e-9 * fabs(result->number)))
        return text;
    const double scale = rl_display_unit(result->figure, display).scale,
                 digit = pow(10, floor(log10(scale * result->error))) / scale;
    return rl_path_format(
        "%s ± %s", text.text,
        number_text(result->figure, display, digit * round(result->error / digit)).text);
}

rl_path rl_result_text(const rl_result *result) {
    return rl_result_text_as(result, result ? result->figure->display : RL_IN_ITS_UNIT);
}
