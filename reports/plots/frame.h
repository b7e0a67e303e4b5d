/* Two axes with their grid and labels, and the legend below them. */
#pragma once

#include "reports/plots/drawing.h"

typedef struct {
    double least, most;    /* of the values seen; after pb_frame_draw(), of the axis */
    double least_positive; /* seen */
    bool log;
    bool zero_apart;             /* a log axis with a place of its own for 0 */
    bool whole;                  /* ticks only at whole numbers */
    const GPtrArray *categories; /* if set, value N is the Nth of these names */
    double step;
    double from, to; /* on the paper */
} PbAxis;

typedef struct {
    PbDrawing *drawing;
    PbAxis x, y;
    double left;
    double labelled_at; /* the last label of the x axis */
    PbSpot legend_at;
} PbFrame;

/* With a new drawing, which the caller comes to own. */
PbFrame pb_frame_new(void);

/* Whether a plot can hold the number at all. */
bool pb_plottable(double value);

/* Makes the axis reach `value`, if that is plottable. */
void pb_axis_include(PbAxis *axis, double value);

/* Settles the axes and draws them. */
void pb_frame_draw(PbFrame *frame, const char *x_label, const char *y_label);

/* A value beyond an axis lands on its end. */
PbSpot pb_frame_spot(const PbFrame *frame, double x, double y);

/* Draws a limit across the frame, hatched on the side that fails, with its entry in the legend. */
void pb_frame_limit(PbFrame *frame, double value, bool at_least);

/* Adds an entry to the legend, and returns the middle of the room for its sample. */
PbSpot pb_frame_legend(PbFrame *frame, const char *text);
void pb_frame_legend_line(PbFrame *frame, PbPen pen, PbSpot at);
