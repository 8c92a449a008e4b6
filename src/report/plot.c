#include "report/plot.h"

#include "base/file.h"
#include "report/canvas.h"

#include <stdio.h>

enum { WIDTH = 760, HEIGHT = 500, LEFT = 92, RIGHT = WIDTH - 36, TOP = 92, BOTTOM = HEIGHT - 72 };

/* From the palette of Okabe and Ito, which colour-blind readers can tell apart. */
static const rl_vec3 COLOURS[RL_MOST_SERIES] = {{{0, 0.45, 0.70}}, {{0.84, 0.37, 0}},
                                                {{0, 0.62, 0.45}}, {{0.8, 0.47, 0.65}},
                                                {{0.9, 0.62, 0}},  {{0.34, 0.71, 0.91}}};

static double point_of(const rl_plot *plot, const rl_series *series, int axis, size_t i) {
    const double value =
        (axis == 0 ? series->x : series->y)[i * (series->stride ? series->stride : 1)];
    return axis == 0 ? (plot->log_x ? log10(value) : value)
                     : (plot->y_scale ? plot->y_scale : 1) * value;
}

static const rl_series *series_at(const rl_plot *plot, int index) {
    return index < RL_MOST_SERIES ? &plot->series[index] : &plot->laws[index - RL_MOST_SERIES];
}

static rl_axis axis_of(const rl_plot *plot, int axis) {
    const bool logarithmic = axis == 0 && plot->log_x;
    double low = logarithmic ? HUGE_VAL : 0, high = -low;
    bool marked = false;
    for (int s = 0; s < 2 * RL_MOST_SERIES; s++)
        for (size_t i = 0; i < series_at(plot, s)->count; i++) {
            const double value = point_of(plot, series_at(plot, s), axis, i);
            low = isfinite(value) ? rl_min(value, low) : low;
            high = isfinite(value) ? rl_max(value, high) : high;
            marked = marked || series_at(plot, s)->marked;
        }
    if (logarithmic && low <= high) {
        rl_axis decades = {floor(low), floor(high) + 1, 1, 1};
        snprintf(decades.unit.text, sizeof decades.unit.text, "%s", plot->x_unit);
        return decades;
    }
    const double margin = axis == 0 && !marked ? 1 : 1.06;
    return rl_axis_over(logarithmic ? 0 : margin * low, logarithmic ? 1 : margin * high,
                        axis == 0 ? plot->x_unit : plot->y_unit);
}

static double page_x(const rl_axis *axis, double value) {
    return LEFT + (RIGHT - LEFT) * rl_axis_share(axis, value);
}
static double page_y(const rl_axis *axis, double value) {
    return BOTTOM - (BOTTOM - TOP) * rl_axis_share(axis, value);
}

static void draw_grid(cairo_t *canvas, bool log_x, const rl_axis *x, const rl_axis *y) {
    const rl_vec3 faint = {{0.88, 0.89, 0.9}};
    rl_label label;
    cairo_set_line_width(canvas, 1);
    for (int i = 0; i < rl_axis_ticks(x); i++) {
        const double tick = rl_axis_tick(x, i, &label), at = page_x(x, tick);
        if (log_x)
            snprintf(label.text, sizeof label.text, "%g", pow(10, tick));
        rl_canvas_colour(canvas, faint);
        rl_canvas_line(canvas, at, TOP, at, BOTTOM);
        rl_canvas_text(canvas, at, BOTTOM + 18, 0.5, label.text);
    }
    for (int i = 0; i < rl_axis_ticks(y); i++) {
        const double at = page_y(y, rl_axis_tick(y, i, &label));
        rl_canvas_colour(canvas, faint);
        rl_canvas_line(canvas, LEFT, at, RIGHT, at);
        rl_canvas_text(canvas, LEFT - 10, at, 1, label.text);
    }
    cairo_rectangle(canvas, LEFT + 0.5, TOP + 0.5, RIGHT - LEFT, BOTTOM - TOP);
    cairo_stroke(canvas);
}

static rl_path with_unit(const char *text, const rl_axis *axis) {
    return axis->unit.text[0] ? rl_path_format("%s (%s)", text, axis->unit.text)
                              : rl_path_format("%s", text);
}

static void draw_mark(cairo_t *canvas, double x, double y) {
    cairo_arc(canvas, x, y, 5, 0, 2 * M_PI);
    cairo_fill(canvas);
}

static void draw_series(cairo_t *canvas, const rl_plot *plot, const rl_series *series,
                        const rl_axis *x, const rl_axis *y) {
    for (size_t i = 0; i < series->count; i++) {
        const double value = point_of(plot, series, 1, i),
                     across = page_x(x, point_of(plot, series, 0, i));
        const double error =
            series->error ? series->error[i * (series->stride ? series->stride : 1)] : NAN;
        if (!isfinite(value + across))
            continue;
        if (series->marked)
            draw_mark(canvas, across, page_y(y, value));
        else
            cairo_line_to(canvas, across, page_y(y, value));
        if (series->marked && isfinite(error))
            rl_canvas_line(canvas, across, page_y(y, value - error), across,
                           page_y(y, value + error));
    }
    cairo_stroke(canvas);
}

static void add_to_legend(cairo_t *canvas, const rl_series *series, rl_vec3 *at) {
    cairo_text_extents_t size;
    cairo_text_extents(canvas, series->label, &size);
    if (at->x > LEFT && at->x + 38 + size.x_advance > WIDTH)
        *at = rl_vec(LEFT, at->y + 21, 0);
    if (series->marked)
        draw_mark(canvas, at->x + 22, at->y);
    else
        rl_canvas_line(canvas, at->x, at->y, at->x + 30, at->y);
    at->x += 56 + rl_canvas_text(canvas, at->x + 38, at->y, 0, series->label);
}

rl_status rl_plot_save(const rl_plot *plot, const char *path) {
    const rl_axis x = axis_of(plot, 0), y = axis_of(plot, 1);
    cairo_t *canvas = rl_canvas_create(WIDTH, HEIGHT, with_unit(plot->title, &y).text);
    draw_grid(canvas, plot->log_x, &x, &y);
    rl_canvas_text(canvas, (LEFT + RIGHT) / 2.0, BOTTOM + 48, 0.5,
                   with_unit(plot->x_label, &x).text);
    cairo_set_line_width(canvas, 2.5);
    cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_cap(canvas, CAIRO_LINE_CAP_ROUND);
    rl_vec3 legend = rl_vec(LEFT, TOP - 36, 0);
    for (int s = 0; s < 2 * RL_MOST_SERIES; s++) {
        const rl_series *series = series_at(plot, s);
        if (series->count == 0)
            continue;
        rl_canvas_colour(canvas, COLOURS[s % RL_MOST_SERIES]);
        cairo_set_dash(canvas, (double[]){7, 7}, series->dashed ? 2 : 0, 0);
        draw_series(canvas, plot, series, &x, &y);
        if (series->label)
            add_to_legend(canvas, series, &legend);
    }
    return rl_canvas_save(canvas, path);
}
