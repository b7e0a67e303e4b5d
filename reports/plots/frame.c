#include "reports/plots/frame.h"

#include "reports/words/numbers.h"

#include <math.h>

#define TOP 8.0
#define BOTTOM 188.0
#define LEFT 54.0 /* unless the labels need more */
#define Y_TITLE_ROOM 22.0
#define LABEL_GAP 4.0
#define RIGHT (PB_DRAWING_WIDTH - 22)
#define INSET 10.0     /* keeps marks at an axis's ends off the frame */
#define ZERO_ROOM 36.0 /* between 0 and the start of a log axis */
#define LEGEND_LINE 13.0
#define SAMPLE_ROOM 26.0

enum {
    MOST_TICKS = 7,
    MOST_DECADE_LABELS = 9,
    MOST_CATEGORY_LABELS = 12,
};

static const PbPen grid_pen = {PB_PALE, .width = 0.5};
static const PbPen frame_pen = {PB_GREY, .width = 0.7};

PbFrame pb_frame_new(void)
{
    const PbAxis empty = {INFINITY, -INFINITY, .least_positive = INFINITY};
    return (PbFrame){pb_drawing_new(), empty, empty, .legend_at = {LEFT, BOTTOM + 44}};
}

bool pb_plottable(double value)
{
    return fabs(value) < 1e300;
}

void pb_axis_include(PbAxis *axis, double value)
{
    if (!pb_plottable(value))
        return;
    axis->least = MIN(axis->least, value);
    axis->most = MAX(axis->most, value);
    if (value > 1e-300)
        axis->least_positive = MIN(axis->least_positive, value);
}

static void settle_log(PbAxis *axis)
{
    const double first = floor(log10(axis->least_positive) + 1e-9);
    const double last = MAX(ceil(log10(axis->most) - 1e-9), first + 1);
    axis->least = pow(10, first);
    axis->most = pow(10, last);
    axis->step = ceil((last - first + 1) / MOST_DECADE_LABELS);
}

static void settle_linear(PbAxis *axis)
{
    if (axis->least > axis->most)
        axis->least = axis->most = 0;
    if (axis->most - axis->least <= MAX(1e-9 * fabs(axis->most), 1e-290)) {
        const double margin = fabs(axis->most) > 1e-280 ? fabs(axis->most) / 10 : 1;
        axis->least -= margin;
        axis->most += margin;
    }
    const double rough = (axis->most - axis->least) / MOST_TICKS;
    const double decade = pow(10, floor(log10(rough)));
    const double ratio = rough / decade;
    axis->step = decade * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    axis->step = axis->whole ? MAX(axis->step, 1) : axis->step;
    axis->least = floor(axis->least / axis->step + 1e-9) * axis->step;
    axis->most = ceil(axis->most / axis->step - 1e-9) * axis->step;
}

static void settle(PbAxis *axis, double from, double to)
{
    axis->log &= isfinite(axis->least_positive);
    axis->zero_apart &= axis->log;
    axis->from = from + (axis->zero_apart ? ZERO_ROOM : 0);
    axis->to = to;
    if (axis->categories) {
        axis->least = -0.5;
        axis->most = axis->categories->len - 0.5;
        axis->step = ceil((double)axis->categories->len / MOST_CATEGORY_LABELS);
    } else if (axis->log) {
        settle_log(axis);
    } else {
        settle_linear(axis);
    }
}

static double place(const PbAxis *axis, double value)
{
    if (axis->zero_apart && value == 0)
        return axis->from - ZERO_ROOM;
    value = value > axis->least ? MIN(value, axis->most) : axis->least;
    const double share =
        axis->log ? (log(value) - log(axis->least)) / (log(axis->most) - log(axis->least))
                  : (value - axis->least) / (axis->most - axis->least);
    return axis->from + share * (axis->to - axis->from);
}

PbSpot pb_frame_spot(const PbFrame *frame, double x, double y)
{
    return (PbSpot){place(&frame->x, x), place(&frame->y, y)};
}

/* A label that would touch the one before is left out. */
static void label_x_tick(PbFrame *frame, double at, const char *label)
{
    const PbAxis *axis = &frame->x;
    const double apart = place(axis, axis->least + axis->step) - axis->from - LABEL_GAP;
    const double room = axis->categories ? MIN(apart, 2 * (PB_DRAWING_WIDTH - at)) : G_MAXDOUBLE;
    const double half = MIN(pb_text_width(label), room) / 2;
    if (fabs(at - frame->labelled_at) < 2 * half || at + half > PB_DRAWING_WIDTH + LABEL_GAP)
        return;
    frame->labelled_at = at;
    pb_draw_text(frame->drawing, PB_BLACK, (PbSpot){at, BOTTOM + 14}, PB_ANCHOR_MIDDLE, room,
                 label);
}

/* A tick with no label is a minor one. */
static void draw_tick(PbFrame *frame, const PbAxis *axis, double value, const char *label)
{
    const double at = place(axis, value);
    const double length = label ? 3.5 : 2;
    PbDrawing *drawing = frame->drawing;
    if (axis == &frame->x) {
        pb_draw_line(drawing, frame_pen, (PbSpot){at, BOTTOM}, (PbSpot){at, BOTTOM + length});
        if (!label)
            return;
        pb_draw_line(drawing, grid_pen, (PbSpot){at, TOP}, (PbSpot){at, BOTTOM});
        label_x_tick(frame, at, label);
        return;
    }
    pb_draw_line(drawing, frame_pen, (PbSpot){frame->left - length, at}, (PbSpot){frame->left, at});
    if (!label)
        return;
    pb_draw_line(drawing, grid_pen, (PbSpot){frame->left, at}, (PbSpot){RIGHT, at});
    pb_draw_text(drawing, PB_BLACK, (PbSpot){frame->left - 6, at + 3}, PB_ANCHOR_END, G_MAXDOUBLE,
                 label);
}

/* Rid of the error that multiplying leaves in the last digits. */
static double tick_value(const PbAxis *axis, int64_t steps)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(digits, sizeof digits, "%.12g", (double)steps * axis->step);
    return g_ascii_strtod(digits, NULL);
}

static double left_margin(const PbAxis *y)
{
    double left = LEFT;
    if (y->log)
        return left;
    for (int64_t i = llround(y->least / y->step); i <= llround(y->most / y->step); i++)
        left = MAX(left, Y_TITLE_ROOM + pb_text_width(pb_number(tick_value(y, i)).text));
    return left;
}

static void draw_log_ticks(PbFrame *frame, const PbAxis *axis)
{
    const int first = (int)lround(log10(axis->least));
    const int last = (int)lround(log10(axis->most));
    for (int power = last; power >= first; power -= (int)axis->step) {
        draw_tick(frame, axis, pow(10, power), power == 0 ? "1" : pb_power_of_ten(power).text);
        for (int minor = 2; minor < 10 && axis->step == 1 && power < last; minor++)
            draw_tick(frame, axis, minor * pow(10, power), NULL);
    }
    if (!axis->zero_apart)
        return;
    draw_tick(frame, axis, 0, "0");
    for (int stroke = -1; stroke <= 1; stroke += 2) {
        const double at = axis->from - ZERO_ROOM / 2 + 1.5 * stroke;
        pb_draw_line(frame->drawing, frame_pen, (PbSpot){at - 2, BOTTOM + 4},
                     (PbSpot){at + 2, BOTTOM - 4});
    }
}

static void draw_ticks(PbFrame *frame, const PbAxis *axis)
{
    if (axis->categories) {
        for (guint i = 0; i < axis->categories->len; i += (guint)axis->step)
            draw_tick(frame, axis, i, g_ptr_array_index(axis->categories, i));
    } else if (axis->log) {
        draw_log_ticks(frame, axis);
    } else {
        const int64_t last = llround(axis->most / axis->step);
        for (int64_t i = llround(axis->least / axis->step); i <= last; i++)
            draw_tick(frame, axis, tick_value(axis, i), pb_number(tick_value(axis, i)).text);
    }
}

void pb_frame_draw(PbFrame *frame, const char *x_label, const char *y_label)
{
    PbDrawing *drawing = frame->drawing;
    settle(&frame->y, BOTTOM - INSET, TOP + INSET);
    const double left = frame->left = left_margin(&frame->y);
    settle(&frame->x, left + INSET, RIGHT - INSET);
    draw_ticks(frame, &frame->x);
    draw_ticks(frame, &frame->y);
    pb_draw_box(drawing, frame_pen, (PbSpot){left, TOP}, (PbSpot){RIGHT, BOTTOM});
    pb_draw_text(drawing, PB_BLACK, (PbSpot){(left + RIGHT) / 2, BOTTOM + 28}, PB_ANCHOR_MIDDLE,
                 RIGHT - left, x_label);
    pb_draw_text(drawing, PB_BLACK, (PbSpot){9, (TOP + BOTTOM) / 2}, PB_ANCHOR_UPWARDS,
                 BOTTOM + TOP, y_label);
    drawing->height = BOTTOM + 34;
}

static void draw_hatched(PbDrawing *drawing, PbSpot from, double to_x, bool below)
{
    pb_draw_line(drawing, (PbPen){PB_RED, .width = 1}, from, (PbSpot){to_x, from.y});
    for (int i = 1; from.x + 6 * i <= to_x; i++) {
        const double x = from.x + 6 * i;
        pb_draw_line(drawing, (PbPen){PB_RED, .width = 0.5}, (PbSpot){x, from.y},
                     (PbSpot){x - 3, from.y + (below ? 3 : -3)});
    }
}

void pb_frame_limit(PbFrame *frame, double value, bool at_least)
{
    if (!pb_plottable(value))
        return;
    const bool off_scale = frame->y.log && value <= 0;
    g_autofree char *text =
        g_strdup_printf("%s limit %s%s", at_least ? "Lower" : "Upper", pb_number(value).text,
                        off_scale ? " (off the scale)" : "");
    const PbSpot sample = pb_frame_legend(frame, text);
    draw_hatched(frame->drawing, (PbSpot){sample.x - 10, sample.y}, sample.x + 10, at_least);
    if (!off_scale)
        draw_hatched(frame->drawing, (PbSpot){frame->left, place(&frame->y, value)}, RIGHT,
                     at_least);
}

PbSpot pb_frame_legend(PbFrame *frame, const char *text)
{
    const double room = PB_DRAWING_WIDTH - LEFT - SAMPLE_ROOM;
    const double width = SAMPLE_ROOM + MIN(pb_text_width(text), room);
    PbSpot *at = &frame->legend_at;
    if (at->x > LEFT && at->x + width > PB_DRAWING_WIDTH)
        *at = (PbSpot){LEFT, at->y + LEGEND_LINE};
    pb_draw_text(frame->drawing, PB_BLACK, (PbSpot){at->x + SAMPLE_ROOM, at->y}, PB_ANCHOR_START,
                 room, text);
    const PbSpot sample = {at->x + 10, at->y - 3};
    at->x += width + 10;
    frame->drawing->height = at->y + 6;
    return sample;
}

void pb_frame_legend_line(PbFrame *frame, PbPen pen, PbSpot at)
{
    pb_draw_line(frame->drawing, pen, (PbSpot){at.x - 10, at.y}, (PbSpot){at.x + 10, at.y});
}
