#include "reports/plots/curves.h"

#include "reports/plots/frame.h"

#include <math.h>

enum {
    MOST_MARKED = 60, /* a curve of more points has a band for its intervals, and few marks */
    MOST_LIMITS = 4,
};

#define MARK_SPACING 24.0

typedef struct {
    PbPen line;
    PbMark mark;
    PbInk ink, fill;
} Look;

/* The reference is broad and pale, so that it shows behind a curve that is the same. */
static Look look_of(guint index, bool reference)
{
    static const struct {
        PbInk ink;
        double dash, gap;
        PbMark mark;
        bool filled;
    } looks[PB_CURVE_LOOKS] = {
        {PB_BLUE, 0, 0, PB_MARK_CIRCLE, true},      {0xB45309FFU, 6, 2.5, PB_MARK_SQUARE, false},
        {0x1B6B4AFFU, 2, 2, PB_MARK_DIAMOND, true}, {0x6B2D8BFFU, 10, 2.5, PB_MARK_CIRCLE, false},
        {PB_BLACK, 4, 4, PB_MARK_SQUARE, true},     {0x0E7490FFU, 0, 0, PB_MARK_DIAMOND, false},
    };
    const PbInk ink = reference ? 0x98A0A9FFU : looks[index].ink;
    const PbPen line = reference
                           ? (PbPen){0xD3D8DDFFU, .width = 3.6}
                           : (PbPen){ink, 1.2, looks[index].dash, looks[index].gap, PB_NO_INK};
    return (Look){line, looks[index].mark, ink, looks[index].filled ? ink : PB_WHITE};
}

static const PbSample *sample_at(const GArray *samples, guint index)
{
    return &g_array_index(samples, PbSample, index);
}

/* Nothing was counted, so the interval's top is all that is known. */
static bool is_upper_bound(const PbEstimate *e)
{
    return e->value == 0 && e->low == 0 && e->high > 0;
}

static bool is_lower_bound(const PbEstimate *e)
{
    return isinf(e->value) && pb_plottable(e->low);
}

static void include_samples(PbFrame *frame, const GArray *samples)
{
    for (guint i = 0; i < samples->len; i++) {
        const PbEstimate *e = &sample_at(samples, i)->estimate;
        pb_axis_include(&frame->x, sample_at(samples, i)->x);
        const double values[] = {e->value, e->low, e->high, e->at_least, e->at_most};
        for (size_t j = 0; j < G_N_ELEMENTS(values); j++)
            pb_axis_include(&frame->y, values[j]);
    }
}

/* A log axis is due where the values span decades and crowd at the low end of a linear one. */
static void choose_scales(const PbChart *chart, PbFrame *frame)
{
    guint crowded = 0;
    guint total = 0;
    frame->x.whole = true;
    for (guint i = 0; i < chart->count; i++) {
        for (guint j = 0; j < chart->curves[i]->samples->len; j++, total++) {
            const double x = sample_at(chart->curves[i]->samples, j)->x;
            crowded += x <= frame->x.most / 4;
            frame->x.whole &= x == floor(x);
        }
    }
    frame->x.categories = chart->categories;
    frame->x.log = !chart->categories && frame->x.least >= 0 && 2 * crowded >= total &&
                   frame->x.most >= 50 * frame->x.least_positive;
    frame->x.zero_apart = frame->x.least == 0;
    frame->y.log = frame->y.least >= 0 && !chart->is_share &&
                   (chart->prefers_log_y || frame->y.most >= 1000 * frame->y.least_positive);
    if (chart->is_share && frame->y.least == frame->y.most) {
        pb_axis_include(&frame->y, 0);
        pb_axis_include(&frame->y, 1);
    }
}

static bool is_on_scale(const PbFrame *frame, double value)
{
    return pb_plottable(value) && (!frame->y.log || value > 0);
}

/* The line breaks where a value is off the scale, and between 0 and a log axis. */
static void draw_line(PbFrame *frame, const GArray *samples, Look look)
{
    g_autoptr(GArray) spots = g_array_new(FALSE, FALSE, sizeof(PbSpot));
    for (guint i = 0; i < samples->len; i++) {
        const PbSample *sample = sample_at(samples, i);
        const bool joins =
            is_on_scale(frame, sample->estimate.value) && !(frame->x.zero_apart && sample->x == 0);
        const PbSpot spot = pb_frame_spot(frame, sample->x, sample->estimate.value);
        if (joins)
            g_array_append_val(spots, spot);
        if (!joins || i + 1 == samples->len) {
            pb_draw_path(frame->drawing, look.line, (const PbSpot *)spots->data, spots->len);
            g_array_set_size(spots, 0);
        }
    }
}

static void draw_band(PbFrame *frame, const GArray *samples, PbInk ink)
{
    g_autoptr(GArray) spots = g_array_new(FALSE, FALSE, sizeof(PbSpot));
    for (guint i = 0; i < 2 * samples->len; i++) {
        const bool back = i >= samples->len;
        const PbSample *sample = sample_at(samples, back ? 2 * samples->len - 1 - i : i);
        const PbEstimate *e = &sample->estimate;
        const PbSpot spot = pb_frame_spot(frame, sample->x, back ? e->low : e->high);
        if (e->low <= e->high)
            g_array_append_val(spots, spot);
    }
    pb_draw_path(frame->drawing, (PbPen){.fill = (ink & ~0xFFU) | 0x38},
                 (const PbSpot *)spots->data, spots->len);
}

static void draw_interval(PbDrawing *drawing, PbInk ink, PbSpot low, PbSpot high)
{
    const PbSpot spots[] = {{low.x - 2, low.y},   {low.x + 2, low.y},  low, high,
                            {high.x - 2, high.y}, {high.x + 2, high.y}};
    pb_draw_path(drawing, (PbPen){ink, .width = 0.7}, spots, G_N_ELEMENTS(spots));
}

typedef struct {
    bool interval, band, upper_bound, lower_bound, zero, reference;
} Drawn;

static void draw_sample(PbFrame *frame, const PbSample *sample, Look look, double shift,
                        bool with_interval, Drawn *drawn)
{
    const PbEstimate *e = &sample->estimate;
    PbSpot spots[3];
    for (size_t i = 0; i < G_N_ELEMENTS(spots); i++) {
        spots[i] = pb_frame_spot(frame, sample->x, (double[]){e->low, e->value, e->high}[i]);
        spots[i].x += shift;
    }
    if (is_upper_bound(e)) {
        if (with_interval && !frame->y.log)
            pb_draw_line(frame->drawing, (PbPen){look.ink, .width = 0.7}, spots[2], spots[0]);
        pb_draw_mark(frame->drawing, PB_MARK_AT_MOST, look.ink, look.fill, spots[2]);
        drawn->upper_bound = true;
    } else if (is_lower_bound(e)) {
        pb_draw_mark(frame->drawing, PB_MARK_AT_LEAST, look.ink, look.fill, spots[0]);
        drawn->lower_bound = true;
    } else if (is_on_scale(frame, e->value)) {
        if (with_interval && e->low < e->high) {
            draw_interval(frame->drawing, look.ink, spots[0], spots[2]);
            drawn->interval = true;
        }
        pb_draw_mark(frame->drawing, look.mark, look.ink, look.fill, spots[1]);
    } else if (e->value == 0) {
        pb_draw_mark(frame->drawing, PB_MARK_CROSS, look.ink, PB_NO_INK, spots[1]);
        drawn->zero = true;
    }
}

static void draw_samples(PbFrame *frame, const GArray *samples, Look look, double shift,
                         Drawn *drawn)
{
    const bool dense = samples->len > MOST_MARKED;
    if (dense)
        draw_band(frame, samples, look.ink);
    drawn->band |= dense;
    if (!frame->x.categories)
        draw_line(frame, samples, look);
    double marked_at = -MARK_SPACING;
    for (guint i = 0; i < samples->len; i++) {
        const double at = pb_frame_spot(frame, sample_at(samples, i)->x, 0).x;
        if (dense && at - marked_at < MARK_SPACING)
            continue;
        marked_at = at;
        draw_sample(frame, sample_at(samples, i), look, shift, !dense, drawn);
    }
}

static void name_curve(PbFrame *frame, const char *name, Look look)
{
    const PbSpot at = pb_frame_legend(frame, name);
    pb_frame_legend_line(frame, look.line, at);
    pb_draw_mark(frame->drawing, look.mark, look.ink, look.fill, at);
}

static void draw_limits(const PbChart *chart, PbFrame *frame, bool at_least)
{
    double seen[MOST_LIMITS];
    guint count = 0;
    for (guint i = 0; i < chart->count; i++) {
        for (guint j = 0; j < chart->curves[i]->samples->len && count < MOST_LIMITS; j++) {
            const PbEstimate *e = &sample_at(chart->curves[i]->samples, j)->estimate;
            seen[count] = at_least ? e->at_least : e->at_most;
            guint first = 0;
            while (first < count && seen[first] != seen[count])
                first++;
            if (first == count && !isnan(seen[count]))
                pb_frame_limit(frame, seen[count++], at_least);
        }
    }
}

static void explain_marks(PbFrame *frame, const Drawn *drawn)
{
    PbDrawing *drawing = frame->drawing;
    if (drawn->interval) {
        const PbSpot at = pb_frame_legend(frame, "Interval");
        draw_interval(drawing, PB_BLACK, (PbSpot){at.x, at.y + 4}, (PbSpot){at.x, at.y - 4});
    }
    if (drawn->band)
        pb_frame_legend_line(frame, (PbPen){PB_PALE, .width = 7},
                             pb_frame_legend(frame, "Intervals"));
    if (drawn->upper_bound) {
        const PbSpot at = pb_frame_legend(frame, "None counted: upper bound");
        pb_draw_mark(drawing, PB_MARK_AT_MOST, PB_BLACK, PB_WHITE, (PbSpot){at.x, at.y - 4});
    }
    if (drawn->lower_bound) {
        const PbSpot at = pb_frame_legend(frame, "None counted: lower bound");
        pb_draw_mark(drawing, PB_MARK_AT_LEAST, PB_BLACK, PB_WHITE, (PbSpot){at.x, at.y + 4});
    }
    if (drawn->zero)
        pb_draw_mark(drawing, PB_MARK_CROSS, PB_BLACK, PB_NO_INK,
                     pb_frame_legend(frame, "Exactly 0, below the scale"));
}

PbDrawing *pb_draw_curves(const PbChart *chart)
{
    PbFrame frame = pb_frame_new();
    for (guint i = 0; i < chart->count; i++) {
        include_samples(&frame, chart->curves[i]->samples);
        include_samples(&frame, chart->curves[i]->reference);
    }
    choose_scales(chart, &frame);
    pb_frame_draw(&frame, chart->x_label, chart->y_label);
    /* Among categories the curves stand side by side. */
    const double apart =
        chart->categories && chart->categories->len <= 8 ? MIN(14, 40.0 / chart->count) : 0;
    const double middle = (chart->count - 1) / 2.0;
    Drawn drawn = {0};
    for (guint i = 0; i < chart->count; i++) {
        name_curve(&frame, chart->curves[i]->name, look_of(i, false));
        draw_samples(&frame, chart->curves[i]->reference, look_of(i, true),
                     apart * (i + 0.5 - middle), &drawn);
        drawn.reference |= chart->curves[i]->reference->len > 0;
    }
    if (drawn.reference)
        name_curve(&frame, chart->reference_name, look_of(0, true));
    draw_limits(chart, &frame, true);
    draw_limits(chart, &frame, false);
    for (guint i = 0; i < chart->count; i++)
        draw_samples(&frame, chart->curves[i]->samples, look_of(i, false), apart * (i - middle),
                     &drawn);
    explain_marks(&frame, &drawn);
    return frame.drawing;
}
