/* What all pictures share: a white page, labels, round numbers and a PNG file. */
#ifndef RL_REPORT_CANVAS_H
#define RL_REPORT_CANVAS_H

#include "base/format.h"
#include "base/vec.h"
#include "rouleau/status.h"

#include <cairo.h>
#include <stdint.h>

enum { RL_TITLE_SIZE = 22, RL_LABEL_SIZE = 18 };

/* Cairo remembers a failure, which rl_canvas_save reports. */
cairo_t *rl_canvas_create(int width, int height, const char *title);

/* Writes the picture and destroys the canvas. */
rl_status rl_canvas_save(cairo_t *canvas, const char *path);

void rl_canvas_colour(cairo_t *canvas, rl_vec3 colour);
void rl_canvas_line(cairo_t *canvas, double x0, double y0, double x1, double y1);

/* Centred on y. `anchor` is the share of the text's width that lies left of x. Returns the width.
 */
double rl_canvas_text(cairo_t *canvas, double x, double y, double anchor, const char *text);

/* The largest of 1, 2 or 5 times a power of ten that is at most `limit`. */
double rl_round_number(double limit);

/* A range of values with round ticks, in a unit that keeps their labels short. */
typedef struct {
    double low, high, tick; /* in the values' own unit */
    double factor;          /* the size of the labels' unit */
    rl_label unit;
} rl_axis;

rl_axis rl_axis_over(double low, double high, const char *unit);
int rl_axis_ticks(const rl_axis *axis);
double rl_axis_tick(const rl_axis *axis, int index, rl_label *label);

static inline double rl_axis_share(const rl_axis *axis, double value) {
    return (value - axis->low) / (axis->high - axis->low);
}

/* The colour for a share of a range, and the legend of that. */
rl_vec3 rl_colour_at(double share);
void rl_canvas_colour_bar(cairo_t *canvas, const rl_axis *range, int left, int page_height);

/* `pixel` is in metres. */
void rl_canvas_scale_bar(cairo_t *canvas, double left, double y, double pixel);

uint32_t rl_pixel_of(rl_vec3 colour);

static const rl_vec3 RL_INK = {{0.13, 0.14, 0.16}};

#endif
