#include "report/canvas.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdio.h>
#include <string.h>

cairo_t *rl_canvas_create(int width, int height, const char *title) {
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    cairo_t *canvas = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_set_source_rgb(canvas, 1, 1, 1);
    cairo_paint(canvas);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(canvas, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(canvas, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas, RL_TITLE_SIZE);
    rl_canvas_text(canvas, 24, 26, 0, title);
    cairo_set_font_size(canvas, RL_LABEL_SIZE);
    return canvas;
}

typedef RL_LIST(unsigned char) byte_list;

static cairo_status_t collect(void *closure, const unsigned char *data, unsigned int length) {
    byte_list *png = closure;
    if (RL_RESERVE(*png, png->count + length) != RL_OK)
        return CAIRO_STATUS_NO_MEMORY;
    memcpy(png->items + png->count, data, length);
    png->count += length;
    return CAIRO_STATUS_SUCCESS;
}

rl_status rl_canvas_save(cairo_t *canvas, const char *path) {
    byte_list png = {0};
    cairo_status_t drawn = cairo_status(canvas);
    if (drawn == CAIRO_STATUS_SUCCESS)
        drawn = cairo_surface_write_to_png_stream(cairo_get_target(canvas), collect, &png);
    cairo_destroy(canvas);
    const rl_status status =
        drawn == CAIRO_STATUS_SUCCESS
            ? rl_file_write(path, png.items, png.count)
            : RL_ERROR(RL_FAILED, "cannot draw %s: %s", path, cairo_status_to_string(drawn));
    free(png.items);
    return status;
}

void rl_canvas_colour(cairo_t *canvas, rl_vec3 colour) {
    cairo_set_source_rgb(canvas, colour.x, colour.y, colour.z);
}

void rl_canvas_line(cairo_t *canvas, double x0, double y0, double x1, double y1) {
    cairo_move_to(canvas, x0, y0);
    cairo_line_to(canvas, x1, y1);
    cairo_stroke(canvas);
}

double rl_canvas_text(cairo_t *canvas, double x, double y, double anchor, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(canvas, text, &extents);
    rl_canvas_colour(canvas, RL_INK);
    cairo_move_to(canvas, x - anchor * extents.x_advance, y + 0.36 * RL_LABEL_SIZE);
    cairo_show_text(canvas, text);
    cairo_new_path(canvas);
    return extents.x_advance;
}

double rl_round_number(double limit) {
    const double power = pow(10, floor(log10(limit)));
    return power * (limit >= 5 * power ? 5 : limit >= 2 * power ? 2 : 1);
}

rl_axis rl_axis_over(double low, double high, const char *unit) {
    const double size = rl_max(fabs(low), fabs(high));
    if (!(size > 1e-100 && size < 1e100)) {
        low = 0;
        high = 1;
    } else if (high - low < 2e-5 * size) { /* a uniform field would show only its rounding */
        low -= 0.01 * size;
        high += 0.01 * size;
    }
    rl_axis axis = {low, high, rl_round_number((high - low) / 3), 1, {""}};
    const int power = (int)floor(log10(rl_max(fabs(low), fabs(high))));
    if (unit[0] && !strchr("1%", unit[0])) {
        const char *prefix = rl_si_prefix(rl_max(fabs(low), fabs(high)), &axis.factor);
        snprintf(axis.unit.text, sizeof axis.unit.text, "%s%s", prefix, unit);
    } else if (power < -3 || power > 5) {
        axis.factor = pow(10, power);
        snprintf(axis.unit.text, sizeof axis.unit.text, "1e%d %s", power, unit);
    } else {
        snprintf(axis.unit.text, sizeof axis.unit.text, "%s", unit);
    }
    return axis;
}

static double first_tick(const rl_axis *axis) {
    return ceil(axis->low / axis->tick - 1e-9);
}

int rl_axis_ticks(const rl_axis *axis) {
    return (int)(floor(axis->high / axis->tick + 1e-9) - first_tick(axis)) + 1;
}

double rl_axis_tick(const rl_axis *axis, int index, rl_label *label) {
    const double value = (first_tick(axis) + index) * axis->tick;
    snprintf(label->text, sizeof label->text, "%.7g", value / axis->factor);
    return value;
}

/* Nine stops of the viridis map (van der Walt and Smith 2015), even in perceived lightness. */
rl_vec3 rl_colour_at(double share) {
    static const rl_vec3 stops[] = {{{68, 1, 84}},    {{71, 45, 123}},  {{59, 82, 139}},
                                    {{44, 114, 142}}, {{33, 145, 140}}, {{40, 174, 128}},
                                    {{94, 201, 98}},  {{173, 220, 48}}, {{253, 231, 37}}};
    const size_t intervals = RL_COUNT(stops) - 1;
    const double at = rl_clamp(share, 0, 1 - 1e-9) * (double)intervals;
    const int stop = (int)at;
    return rl_scale(1.0 / 255,
                    rl_add_scaled(stops[stop], at - stop, rl_sub(stops[stop + 1], stops[stop])));
}

void rl_canvas_colour_bar(cairo_t *canvas, const rl_axis *range, int left, int page_height) {
    const int width = 20, top = 72, bottom = page_height - 70;
    for (int y = top; y < bottom; y++) {
        rl_canvas_colour(canvas, rl_colour_at((bottom - y - 0.5) / (bottom - top)));
        cairo_rectangle(canvas, left, y, width, 1);
        cairo_fill(canvas);
    }
    cairo_set_line_width(canvas, 1);
    for (int i = 0; i < rl_axis_ticks(range); i++) {
        rl_label label;
        const double y =
            bottom - (bottom - top) * rl_axis_share(range, rl_axis_tick(range, i, &label));
        rl_canvas_text(canvas, left + width + 10, y, 0, label.text);
        rl_canvas_line(canvas, left + width, y, left + width + 5, y);
    }
    rl_canvas_text(canvas, left, top - 22, 0, range->unit.text);
}

void rl_canvas_scale_bar(cairo_t *canvas, double left, double y, double pixel) {
    const double length = rl_round_number(160 * pixel);
    rl_canvas_colour(canvas, RL_INK);
    cairo_set_line_width(canvas, 4);
    rl_canvas_line(canvas, left, y, left + length / pixel, y);
    rl_canvas_text(canvas, left + length / pixel + 10, y, 0, rl_format_si(length, "m").text);
}

uint32_t rl_pixel_of(rl_vec3 colour) {
    uint32_t pixel = 0;
    for (int k = 0; k < 3; k++)
        pixel = pixel << 8 | (uint32_t)lround(255 * rl_clamp(colour.at[k], 0, 1));
    return pixel;
}
