#include "reports/formats/pdf_page.h"

#define TALLEST_UNBROKEN 160.0
#define BADGE_MARGIN 3.0

#ifdef __SANITIZE_ADDRESS__
/* Fontconfig keeps its data behind offsets, which the leak checker cannot follow, and Cairo 1.16
 * loses a little memory on a PDF with CJK text. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libfontconfig\nleak:libcairo";
}

const char *__lsan_default_options(void);
const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}
#endif

static void free_page(gpointer page)
{
    cairo_surface_destroy(page);
}

PbPages pb_pages_new(void)
{
    PbPages pages = {pango_font_map_create_context(pango_cairo_font_map_get_default()),
                     .pages = g_ptr_array_new_with_free_func(free_page)};
    /* Neither the screen's settings nor the locale may change the layout. */
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    pango_cairo_context_set_font_options(pages.context, options);
    cairo_font_options_destroy(options);
    pango_context_set_round_glyph_positions(pages.context, FALSE);
    pango_context_set_language(pages.context, pango_language_from_string("en"));
    pb_pages_turn(&pages);
    return pages;
}

void pb_pages_clear(PbPages *pages)
{
    cairo_destroy(pages->cr);
    g_ptr_array_unref(pages->pages);
    g_object_unref(pages->context);
}

void pb_pages_turn(PbPages *pages)
{
    const cairo_rectangle_t paper = {0, 0, PB_PAGE_WIDTH, PB_PAGE_HEIGHT};
    cairo_surface_t *page = cairo_recording_surface_create(CAIRO_CONTENT_COLOR_ALPHA, &paper);
    g_ptr_array_add(pages->pages, page);
    cairo_destroy(pages->cr);
    pages->cr = cairo_create(page);
    pages->y = PB_PAGE_TOP;
}

bool pb_pages_reserve(PbPages *pages, double height)
{
    const bool turns = pages->y + height > PB_PAGE_BOTTOM && pages->y > PB_PAGE_TOP;
    if (turns)
        pb_pages_turn(pages);
    return turns;
}

void pb_pages_show_line(PbPages *pages, cairo_t *cr, PangoLayoutLine *line)
{
    for (const GSList *run = line->runs; run; run = run->next) {
        const PangoGlyphString *glyphs = ((const PangoGlyphItem *)run->data)->glyphs;
        for (int i = 0; i < glyphs->num_glyphs && pages->without_font == 0; i++) {
            const PangoGlyph glyph = glyphs->glyphs[i].glyph;
            const gunichar character = glyph & ~PANGO_GLYPH_UNKNOWN_FLAG;
            if (glyph != character && !g_unichar_isspace(character))
                pages->without_font = character;
        }
    }
    pango_cairo_show_layout_line(cr, line);
}

void pb_set_ink(cairo_t *cr, PbInk ink)
{
    cairo_set_source_rgba(cr, (ink >> 24) / 255.0, (ink >> 16 & 0xFF) / 255.0,
                          (ink >> 8 & 0xFF) / 255.0, (ink & 0xFF) / 255.0);
}

void pb_fill_box(cairo_t *cr, PbInk ink, double x, double y, double width, double height)
{
    if (ink == PB_NO_INK)
        return;
    pb_set_ink(cr, ink);
    cairo_rectangle(cr, x, y, width, height);
    cairo_fill(cr);
}

void pb_pages_rule(PbPages *pages, PbInk ink, double thickness)
{
    pb_fill_box(pages->cr, ink, PB_PAGE_LEFT, pages->y, PB_TEXT_WIDTH, thickness);
}

void pb_box_wrap(const PbBox *box, double width)
{
    pango_layout_set_width(box->layout, pango_units_from_double(MAX(width, 1)));
}

PbBox pb_box_new(PbPages *pages, const char *text, PbType type, double x, double width)
{
    const PbBox box = {pango_layout_new(pages->context), x, type.ink, PB_NO_INK};
    PangoFontDescription *font = pango_font_description_new();
    pango_font_description_set_family_static(
        font, type.face == PB_FACE_CODE ? "DejaVu Sans Mono,monospace" : "DejaVu Sans,sans-serif");
    pango_font_description_set_absolute_size(font, type.size * PANGO_SCALE);
    if (type.face == PB_FACE_BOLD)
        pango_font_description_set_weight(font, PANGO_WEIGHT_BOLD);
    if (type.face == PB_FACE_ITALIC)
        pango_font_description_set_style(font, PANGO_STYLE_ITALIC);
    pango_layout_set_font_description(box.layout, font);
    pango_font_description_free(font);
    /* A hyphen that the layout added could be taken for part of a name or a hash. */
    PangoAttrList *attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));
    pango_layout_set_attributes(box.layout, attributes);
    pango_attr_list_unref(attributes);
    pango_layout_set_wrap(box.layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_spacing(box.layout, pango_units_from_double(type.size / 6));
    pango_layout_set_text(box.layout, text, -1);
    if (width > 0)
        pb_box_wrap(&box, width);
    return box;
}

PbBox pb_badge_new(PbPages *pages, PbVerdict verdict, double x)
{
    const PbVerdictLook look = pb_verdict_look(verdict);
    PbBox box =
        pb_box_new(pages, pb_verdict_name(verdict), (PbType){6.5, PB_FACE_BOLD, look.ink}, x, 0);
    box.ground = look.ground;
    return box;
}

double pb_box_width(const PbBox *box)
{
    PangoRectangle extent;
    pango_layout_get_extents(box->layout, NULL, &extent);
    return pango_units_to_double(extent.width) + (box->ground != PB_NO_INK ? 2 * BADGE_MARGIN : 0);
}

static double box_height(const PbBox *box)
{
    int height = 0;
    pango_layout_get_size(box->layout, NULL, &height);
    return pango_units_to_double(height);
}

static double box_baseline(const PbBox *box)
{
    return pango_units_to_double(pango_layout_get_baseline(box->layout));
}

/* The first lines of a row's boxes share a baseline. */
static double row_baseline(const PbRow *row)
{
    double baseline = 0;
    for (guint i = 0; i < row->count; i++)
        baseline = MAX(baseline, box_baseline(&row->boxes[i]));
    return baseline;
}

double pb_row_height(const PbRow *row)
{
    const double baseline = row_baseline(row);
    double height = 0;
    for (guint i = 0; i < row->count; i++) {
        const double drop = row->centred ? 0 : baseline - box_baseline(&row->boxes[i]);
        height = MAX(height, drop + box_height(&row->boxes[i]));
    }
    return MAX(height + 2 * row->padding, row->least_height);
}

double pb_row_need(const PbRow *row)
{
    const double height = pb_row_height(row);
    return height > TALLEST_UNBROKEN ? TALLEST_UNBROKEN / 4 : height;
}

typedef struct {
    PangoLayoutIter *line; /* the next to draw; NULL when there is none */
    double top;            /* of the layout, on this page */
} Cursor;

/* Draws the lines that fit on the page, and returns where they end. Every line starts at the box's
 * left, whichever way its script runs. */
static double draw_lines(PbPages *pages, const PbBox *box, Cursor *cursor)
{
    cairo_t *cr = pages->cr;
    double end = 0;
    const double x = box->x + (box->ground != PB_NO_INK ? BADGE_MARGIN : 0);
    pb_fill_box(cr, cursor->line ? box->ground : PB_NO_INK, box->x, cursor->top - 1.5,
                pb_box_width(box), box_height(box) + 3);
    pb_set_ink(cr, box->ink);
    while (cursor->line) {
        int top = 0;
        int bottom = 0;
        pango_layout_iter_get_line_yrange(cursor->line, &top, &bottom);
        if (cursor->top + pango_units_to_double(bottom) > PB_PAGE_BOTTOM + 1 &&
            cursor->top + pango_units_to_double(top) > PB_PAGE_TOP + 1) {
            cursor->top = PB_PAGE_TOP - pango_units_to_double(top);
            break;
        }
        cairo_move_to(cr, x,
                      cursor->top +
                          pango_units_to_double(pango_layout_iter_get_baseline(cursor->line)));
        pb_pages_show_line(pages, cr, pango_layout_iter_get_line_readonly(cursor->line));
        end = cursor->top + pango_units_to_double(bottom);
        if (!pango_layout_iter_next_line(cursor->line))
            g_clear_pointer(&cursor->line, pango_layout_iter_free);
    }
    cairo_new_path(cr);
    return end;
}

void pb_row_draw(PbPages *pages, const PbRow *row)
{
    const double height = pb_row_height(row);
    pb_pages_reserve(pages, pb_row_need(row));
    pb_fill_box(pages->cr, row->ground, PB_PAGE_LEFT, pages->y, PB_TEXT_WIDTH,
                MIN(height, PB_PAGE_BOTTOM - pages->y));
    g_autofree Cursor *cursors = g_new(Cursor, row->count);
    const double baseline = row_baseline(row);
    for (guint i = 0; i < row->count; i++) {
        const PbBox *box = &row->boxes[i];
        const double drop = row->centred && height <= TALLEST_UNBROKEN
                                ? (height - box_height(box)) / 2
                                : row->padding + baseline - box_baseline(box);
        cursors[i] = (Cursor){pango_layout_get_iter(box->layout), pages->y + drop};
    }
    for (double end = pages->y + row->least_height;; end = 0) {
        bool more = false;
        for (guint i = 0; i < row->count; i++) {
            const double box_end = draw_lines(pages, &row->boxes[i], &cursors[i]);
            end = MAX(end, box_end + row->padding);
            more |= cursors[i].line != NULL;
        }
        pages->y = end;
        if (!more)
            break;
        pb_pages_turn(pages);
    }
}

void pb_row_clear(const PbRow *row)
{
    for (guint i = 0; i < row->count; i++)
        g_object_unref(row->boxes[i].layout);
}
