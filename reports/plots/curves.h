/* Estimates against a swept value: lines, marks, intervals, bounds and limits. */
#pragma once

#include "reports/plots/drawing.h"
#include "reports/record.h"

enum {
    PB_CURVE_LOOKS = 6 /* that can be told apart in greyscale */
};

typedef struct {
    double x;
    PbEstimate estimate;
} PbSample;

typedef struct {
    char *name;
    GArray *samples;   /* of PbSample, by rising x */
    GArray *reference; /* the same for the reference model; may be empty */
} PbCurve;

typedef struct {
    const char *x_label;
    const char *y_label;
    const char *reference_name;
    const GPtrArray *categories; /* the names of x = 0, 1...; NULL if x is a number */
    bool prefers_log_y;
    bool is_share; /* of which the top matters: stays linear, and within 0 to 1 */
    PbCurve *const *curves;
    guint count; /* at most PB_CURVE_LOOKS */
} PbChart;

PbDrawing *pb_draw_curves(const PbChart *chart);
