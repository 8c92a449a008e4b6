#include "report/report.h"

#include "base/memory.h"
#include "formats/text_file.h"
#include "results/figures.h"

#include <string.h>

static const char STYLE[] =
    "body{font:16px/1.5 "
    "system-ui,sans-serif;color:#212429;max-width:1100px;margin:auto;padding:24px}"
    "h1{margin:0;font-size:30px;overflow-wrap:anywhere}"
    "h2{font-size:21px;margin:36px 0 12px;border-bottom:2px solid #b3202a}"
    "h3{font-size:16px;margin:0 0 4px}"
    ".quiet,figcaption,.card span{color:#5a6068;font-size:14px}"
    ".cards{display:flex;flex-wrap:wrap;gap:12px;margin:20px 0}"
    ".card{flex:1 1 130px;background:#f5f6f8;border-radius:8px;padding:10px 14px}"
    ".card b{display:block;font-size:22px;white-space:nowrap}"
    ".grid{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(420px,100%),1fr));gap:"
    "20px 32px}"
    ".wide{grid-column:1/-1}figure{margin:0;break-inside:avoid}img{max-width:100%;display:block}"
    "table{border-collapse:collapse;width:100%}td{padding:3px 0;border-top:1px solid #e3e5e8}"
    "td+td{text-align:right;font-variant-numeric:tabular-nums}"
    ".note{background:#fff6e0;border-left:4px solid #e6a100;padding:6px 12px;margin:6px 0}"
    "pre{background:#f5f6f8;padding:12px;overflow-x:auto;font-size:14px}";

/* Whatever a user may have named goes through here, and stays text. */
static void element(FILE *page, const char *opening, const char *text, const char *closing) {
    fputs(opening, page);
    for (; text && *text; text++) {
        if (strchr("&<>\"'", *text))
            fprintf(page, "&#%d;", *text);
        else
            fputc(*text, page);
    }
    fputs(closing, page);
}

static void write_base64(FILE *page, const unsigned char *bytes, size_t size) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        unsigned group = 0;
        for (size_t k = 0; k < 3; k++)
            group = group << 8 | (at + k < size ? bytes[at + k] : 0);
        for (size_t k = 0; k < 4; k++)
            fputc(at + k <= size ? digits[group >> (18 - 6 * k) & 63] : '=', page);
    }
}

static const char *text_at(const json_t *summary, const char *path) {
    return json_string_value(rl_json_get(summary, path));
}

static void write_head(FILE *page, const json_t *summary) {
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">",
          page);
    element(page, "<title>", text_at(summary, "case"), " · Rouleau</title>");
    fprintf(page, "<style>%s</style></head><body>\n", STYLE);
    element(page, "<h1>", text_at(summary, "case"), "</h1>\n");
    element(page, "<div class=\"quiet\">", text_at(summary, "description"), "");
    element(page, " · ", text_at(summary, "status"), "");
    element(page, " · Rouleau ", text_at(summary, "version"), "</div>\n<div class=\"cards\">");
    for (const rl_figure *figure = rl_figures; figure->group; figure++) {
        const rl_path value = rl_figure_text(figure, summary);
        if (!figure->headline || !value.text[0])
            continue;
        element(page, "<div class=\"card\"><span>", figure->label, "</span>");
        element(page, "<b>", value.text, "</b></div>");
    }
    fputs("</div>\n", page);
    const json_t *notes = rl_json_get(summary, "notes");
    for (size_t n = 0; n < json_array_size(notes); n++)
        element(page, "<p class=\"note\">Note: ", json_string_value(json_array_get(notes, n)),
                ".</p>\n");
}

static void write_tables(FILE *page, const json_t *summary) {
    const char *group = NULL;
    fputs("<h2>Figures</h2>\n<div class=\"grid\">", page);
    for (const rl_figure *figure = rl_figures; figure->group; figure++) {
        const rl_path value = rl_figure_text(figure, summary);
        if (!value.text[0])
            continue;
        if (!group || strcmp(group, figure->group) != 0)
            element(page, group ? "</table></div>\n<div><h3>" : "<div><h3>", figure->group,
                    "</h3><table>");
        group = figure->group;
        element(page, "<tr><td>", figure->label, "</td>");
        element(page, "<td>", value.text, "</td></tr>\n");
    }
    fputs("</table></div></div>\n", page);
}

static const json_t *opening_in(const json_t *summary, const char *group, const char *name) {
    return json_object_get(rl_json_get(rl_json_get(summary, group), "openings"), name);
}

static void write_openings(FILE *page, const json_t *summary) {
    json_t *openings = rl_json_get(summary, "flow.openings");
    if (!openings)
        return;
    fputs("<h2>Openings</h2>\n<table><tr class=\"quiet\"><td>Name</td>", page);
    for (const rl_figure *figure = rl_opening_figures; figure->group; figure++)
        if (rl_json_get(rl_json_get(summary, figure->group), "openings"))
            element(page, "<td>", figure->label, "</td>");
    for (void *at = json_object_iter(openings); at; at = json_object_iter_next(openings, at)) {
        element(page, "</tr>\n<tr><td>", json_object_iter_key(at), "</td>");
        for (const rl_figure *figure = rl_opening_figures; figure->group; figure++)
            if (rl_json_get(rl_json_get(summary, figure->group), "openings"))
                element(page, "<td>",
                        rl_figure_text(figure,
                                       opening_in(summary, figure->group, json_object_iter_key(at)))
                            .text,
                        "</td>");
    }
    fputs("</tr></table>\n", page);
}

static void write_bodies(FILE *page, const json_t *summary) {
    static const rl_figure columns[] = {{"", "torque", "Driving torque", "N m", 0},
                                        {"", "power", "Power", "W", 0},
                                        {"", "wall_shear_mean", "Wall shear, mean", "Pa", 0},
                                        {"", "wall_shear_max", "Greatest", "Pa", 0}};
    json_t *bodies = rl_json_get(summary, "bodies");
    if (!bodies)
        return;
    fputs("<h2>Bodies</h2>\n<table><tr class=\"quiet\"><td>Name</td>", page);
    for (size_t c = 0; c < RL_COUNT(columns); c++)
        element(page, "<td>", columns[c].label, "</td>");
    for (void *at = json_object_iter(bodies); at; at = json_object_iter_next(bodies, at)) {
        element(page, "</tr>\n<tr><td>", json_object_iter_key(at), "</td>");
        for (size_t c = 0; c < RL_COUNT(columns); c++)
            element(page, "<td>", rl_figure_text(&columns[c], json_object_iter_value(at)).text,
                    "</td>");
    }
    fputs("</tr></table>\n", page);
}

static void write_laws(FILE *page, const json_t *summary) {
    static const rl_figure estimates[] = {
        {"", "stress", "Field, by stress", "%", 1},
        {"", "strain", "Field, by strain", "%", 1},
        {"", "strain_weighted", "… weighted by hematocrit", "%", 1},
        {"", "particulate", "Cell by cell", "%", 1},
        {"", "tracers_stress", "Tracers, by stress", "%", 1},
        {"", "tracers", "Tracers, by strain", "%", 1}};
    json_t *laws = rl_json_get(summary, "damage.laws"),
           *first = rl_json_get(summary, "damage.hemolysis_percent");
    if (!laws)
        return;
    fputs("<h2>Hemolysis, by each estimate</h2>\n<table><tr class=\"quiet\"><td>Law</td>", page);
    for (size_t e = 0; e < RL_COUNT(estimates); e++)
        if (json_object_get(first, estimates[e].path))
            element(page, "<td>", estimates[e].label, "</td>");
    for (void *at = json_object_iter(laws); at; at = json_object_iter_next(laws, at)) {
        element(page, "</tr>\n<tr><td>", json_object_iter_key(at), "</td>");
        for (size_t e = 0; e < RL_COUNT(estimates); e++)
            if (json_object_get(first, estimates[e].path))
                element(page, "<td>",
                        rl_figure_text(&estimates[e], json_object_iter_value(at)).text, "</td>");
    }
    fputs("</tr></table>\n", page);
}

static rl_status write_pictures(FILE *page, const rl_report *report, const char *folder) {
    const size_t largest_picture = 100000000;
    for (int p = 0; p < report->picture_count; p++) {
        const rl_picture *picture = &report->pictures[p];
        RL_SCOPED char *png = NULL;
        size_t size;
        if (rl_file_read(rl_path_format("%s/%s", folder, picture->file).text, largest_picture, &png,
                         &size) != RL_OK)
            return RL_FAILED;
        if (p == 0 || strcmp(picture->section, picture[-1].section) != 0)
            element(page, p ? "</div>\n<h2>" : "<h2>", picture->section,
                    "</h2>\n<div class=\"grid\">");
        element(page, picture->wide ? "<figure class=\"wide\"><img alt=\"" : "<figure><img alt=\"",
                picture->caption, "\" src=\"data:image/png;base64,");
        write_base64(page, (const unsigned char *)png, size);
        element(page, "\"><figcaption>", picture->caption, "</figcaption></figure>\n");
    }
    fputs(report->picture_count ? "</div>\n" : "", page);
    return RL_OK;
}

rl_status rl_report_save(const rl_report *report, const char *folder) {
    rl_text_file page;
    RL_TRY(rl_text_file_begin(&page));
    write_head(page.stream, report->summary);
    write_openings(page.stream, report->summary);
    write_bodies(page.stream, report->summary);
    write_laws(page.stream, report->summary);
    const rl_status pictures = write_pictures(page.stream, report, folder);
    write_tables(page.stream, report->summary);
    element(page.stream, "<h2>The case, as resolved</h2>\n<pre>", report->resolved_case,
            "</pre>\n</body></html>\n");
    RL_TRY(rl_text_file_save(&page, rl_path_format("%s/report.html", folder).text));
    return pictures;
}
