/* Text and rows flowing down A4 pages. Lengths are in points. */
#pragma once

#include "reports/formats/formats.h"

#include <pango/pangocairo.h>

#define PB_PAGE_WIDTH 595.0
#define PB_PAGE_HEIGHT 842.0
#define PB_PAGE_LEFT 52.0
#define PB_PAGE_TOP 62.0
#define PB_PAGE_BOTTOM 782.0
#define PB_TEXT_WIDTH (PB_PAGE_WIDTH - 2 * PB_PAGE_LEFT)

#define PB_PDF_QUIET 0x57606AFFU
#define PB_PDF_SHADE 0xF3F4F6FFU
#define PB_PDF_RULE 0xC9CFD6FFU

typedef enum {
    PB_FACE_PLAIN,
    PB_FACE_BOLD,
    PB_FACE_ITALIC,
    PB_FACE_CODE,
} PbFace;

typedef struct {
    double size;
    PbFace face;
    PbInk ink;
} PbType;

/* Pages are recorded first, because their number must be known before any is written. */
typedef struct {
    PangoContext *context;
    GPtrArray *pages;      /* of cairo_surface_t */
    cairo_t *cr;           /* draws on the last */
    double y;              /* how far it is filled */
    gunichar without_font; /* the first character that was drawn as a box; else 0 */
} PbPages;

/* A piece of text in a row; a width of 0 lets it run on one line. */
typedef struct {
    PangoLayout *layout;
    double x;
    PbInk ink;
    PbInk ground; /* of a badge round it */
} PbBox;

typedef struct {
    PbBox *boxes;
    guint count;
    double padding; /* above and below */
    double least_height;
    PbInk ground;
    bool centred; /* the boxes stand in the middle of its height, and it is not broken */
} PbRow;

PbPages pb_pages_new(void);
void pb_pages_clear(PbPages *pages);
void pb_pages_turn(PbPages *pages);

/* Turns the page unless `height` is left on it, and tells whether it did. */
bool pb_pages_reserve(PbPages *pages, double height);

/* Wraps at `width`, unless that is 0. The layout is the caller's. */
PbBox pb_box_new(PbPages *pages, const char *text, PbType type, double x, double width);
PbBox pb_badge_new(PbPages *pages, PbVerdict verdict, double x);
double pb_box_width(const PbBox *box);
void pb_box_wrap(const PbBox *box, double width);

double pb_row_height(const PbRow *row);

/* Draws the row and moves down. A row too tall to keep whole is broken between lines. */
void pb_row_draw(PbPages *pages, const PbRow *row);

/* The height that must be left on a page for the row to start there. */
double pb_row_need(const PbRow *row);

void pb_row_clear(const PbRow *row);

/* At the current point of `cr`. */
void pb_pages_show_line(PbPages *pages, cairo_t *cr, PangoLayoutLine *line);
void pb_set_ink(cairo_t *cr, PbInk ink);
void pb_fill_box(cairo_t *cr, PbInk ink, double x, double y, double width, double height);

/* A line across the text, where the page is filled to. */
void pb_pages_rule(PbPages *pages, PbInk ink, double thickness);

/* A table, fields or signatures, of at least one row. */
double pb_pdf_table_height(PbPages *pages, const PbBlock *table);
void pb_pdf_table(PbPages *pages, const PbBlock *table);

/* From the left margin, where the page is filled to. */
void pb_pdf_drawing(PbPages *pages, const PbDrawing *drawing);
