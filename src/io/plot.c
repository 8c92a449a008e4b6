#include "io/plot.h"

#include "base/file.h"
#include "io/canvas.h"

enum { WIDTH = 760, HEIGHT = 500, LEFT = 92, RIGHT = WIDTH - 36, TOP = 92, BOTTOM = HEIGHT - 72 };

/* From the palette of Okabe and Ito, which colour-blind readers can tell apart. */
static const rl_vec3 COLOURS[RL_MOST_SERIES] = {{{0, 0.45, 0.70}}, {{0.84, 0.37, 0}},
                                                {{0, 0.62, 0.45}}, {{0.8, 0.47, 0.65}},
                                                {{0.9, 0.62, 0}},  {{0.34, 0.71, 0.91}}};

static double point_of(const rl_plot *plot, const rl_series *series, int axis, size_t i) {
    return (axis == 1 && plot->y_scale ? plot->y_scale : 1) *
           (axis == 0 ? series->x : series->y)[i * (series->stride ? series->stride : 1)];
}

static rl_axis axis_of(const rl_plot *plot, int axis) {
    double low = 0, high = 0;
    for (const rl_series *series = plot->series; series < plot->series + RL_MOST_SERIES; series++)
        for (size_t i = 0; i < series->count; i++) {
            low = rl_min(point_of(plot, series, axis, i), low);
            high = rl_max(point_of(plot, series, axis, i), high);
        }
    const double margin = axis == 0 ? 1 : 1.06;
    return rl_axis_over(margin * low, margin * high, axis == 0 ? plot->x_unit : plot->y_unit);
}

static double page_x(const rl_axis *axis, double value) {
    return LEFT + (RIGHT - LEFT) * rl_axis_share(axis, value);
}
static double page_y(const rl_axis *axis, double value) {
    return BOTTOM - (BOTTOM - TOP) * rl_axis_share(axis, value);
}

static void draw_grid(cairo_t *canvas, const rl_axis *x, const rl_axis *y) {
    const rl_vec3 faint = {{0.88, 0.89, 0.9}};
    rl_label label;
    cairo_set_line_width(canvas, 1);
    for (int i = 0; i < rl_axis_ticks(x); i++) {
        const double at = page_x(x, rl_axis_tick(x, i, &label));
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

rl_status rl_plot_save(const rl_plot *plot, const char *path) {
    const rl_axis x = axis_of(plot, 0), y = axis_of(plot, 1);
    cairo_t *canvas = rl_canvas_create(WIDTH, HEIGHT, with_unit(plot->title, &y).text);
    draw_grid(canvas, &x, &y);
    rl_canvas_text(canvas, (LEFT + RIGHT) / 2.0, BOTTOM + 48, 0.5,
                   with_unit(plot->x_label, &x).text);
    cairo_set_line_width(canvas, 2.5);
    cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
    cairo_set_line_cap(canvas, CAIRO_LINE_CAP_ROUND);
    double legend = LEFT;
    for (int s = 0; s < RL_MOST_SERIES; s++) {
        const rl_series *series = &plot->series[s];
        if (series->count == 0)
            continue;
        rl_canvas_colour(canvas, COLOURS[s]);
        cairo_set_dash(canvas, (double[]){7, 7}, series->dashed ? 2 : 0, 0);
        for (size_t i = 0; i < series->count; i++)
            if (isfinite(point_of(plot, series, 1, i)))
                cairo_line_to(canvas, page_x(&x, point_of(plot, series, 0, i)),
                              page_y(&y, point_of(plot, series, 1, i)));
        cairo_stroke(canvas);
        if (series->label) {
            rl_canvas_line(canvas, legend, TOP - 22, legend + 30, TOP - 22);
            legend += 64 + rl_canvas_text(canvas, legend + 38, TOP - 22, 0, series->label);
        }
    }
    return rl_canvas_save(canvas, path);
}
