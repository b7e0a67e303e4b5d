/* A report's content, with no layout: the HTML and the PDF are both made from it. Every text is
 * made plain and bounded as it is added. */
#pragma once

#include "reports/plots/drawing.h"
#include "reports/verdict.h"

#define PB_NOT_GIVEN "not given"

typedef enum {
    PB_CELL_TEXT,
    PB_CELL_LINES,  /* keeps its line breaks */
    PB_CELL_RESULT, /* the same, and stands out */
    PB_CELL_NUMBER, /* is not broken if that can be helped */
    PB_CELL_CODE,
    PB_CELL_LABEL,   /* names a column or a field */
    PB_CELL_QUIET,   /* stands for something missing */
    PB_CELL_VERDICT, /* the text is a verdict's name */
    PB_CELL_LINK,    /* the text is a heading's number */
    PB_CELL_DITTO,   /* empty; ends a row that belongs to the one above */
    PB_CELL_NOTE,    /* alone in its row, and about the row above */
} PbCellStyle;

typedef struct {
    PbCellStyle style;
    char *text;
} PbCell;

typedef enum {
    PB_BLOCK_TITLE,     /* `label` stands above it */
    PB_BLOCK_VERDICT,   /* `label` is the verdict's name */
    PB_BLOCK_NOTICE,    /* `label` leads it */
    PB_BLOCK_SECTION,   /* `label` is its number */
    PB_BLOCK_TEST,      /* a lesser heading, with a verdict if `judged` */
    PB_BLOCK_PARAGRAPH, /* `label`, if any, leads it */
    PB_BLOCK_FOOTNOTE,
    PB_BLOCK_FIELDS,     /* rows of a label and a value */
    PB_BLOCK_TABLE,      /* the first row names the columns */
    PB_BLOCK_FIGURE,     /* `label` and `text` are its caption */
    PB_BLOCK_SIGNATURES, /* a table with room to write in */
    PB_BLOCK_END,
} PbBlockType;

typedef struct {
    PbBlockType type;
    char *label;
    char *text;
    bool judged;
    bool short_labels; /* of fields */
    PbVerdict verdict;
    GPtrArray *rows; /* of GArray of PbCell */
    PbDrawing *drawing;
} PbBlock;

typedef struct {
    char *title;
    char *identity; /* on every page */
    char *caveats;  /* on every page; "" if there are none */
    char *date;     /* ISO 8601, for the file's metadata */
    GPtrArray *blocks;
    guint sections, tests, figures; /* numbered so far; tests, within the section */
} PbDocument;

PbDocument *pb_document_new(const char *title, const char *identity, const char *caveats,
                            const char *date);
void pb_document_free(PbDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbDocument, pb_document_free)

PbBlock *pb_add_block(PbDocument *document, PbBlockType type, const char *label, const char *text);
void pb_add_section(PbDocument *document, const char *title);
PbBlock *pb_add_test_heading(PbDocument *document, const char *name);
void pb_add_footnote(PbDocument *document, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Of the test last added. Takes `drawing`. */
void pb_add_figure(PbDocument *document, PbDrawing *drawing, const char *caption);

/* `heads` is "a|b|c"; more may be added as cells. */
PbBlock *pb_add_table(PbDocument *document, const char *heads);
PbBlock *pb_add_fields(PbDocument *document);

void pb_add_row(PbBlock *block);
void pb_add_cell(PbBlock *block, PbCellStyle style, const char *text);
void pb_add_cellf(PbBlock *block, PbCellStyle style, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same, and frees `text`. */
void pb_take_cell(PbBlock *block, PbCellStyle style, char *text);

/* Shows as "not given" if `text` is NULL or empty. */
void pb_add_given_cell(PbBlock *block, PbCellStyle style, const char *text);
void pb_add_field(PbBlock *block, const char *label, PbCellStyle style, const char *text);
void pb_take_field(PbBlock *block, const char *label, PbCellStyle style, char *text);

/* A row of its own, unless `text` is empty. */
void pb_add_note(PbBlock *block, const char *text);

void pb_drop_empty_columns(PbBlock *table);

/* The verdict that a cell of the style PB_CELL_VERDICT names. */
PbVerdict pb_cell_verdict(const PbCell *cell);

static inline const GArray *pb_block_row(const PbBlock *block, guint index)
{
    return g_ptr_array_index(block->rows, index);
}

static inline const PbCell *pb_row_cell(const GArray *row, guint index)
{
    return &g_array_index(row, PbCell, index);
}

static inline bool pb_row_is_note(const GArray *row)
{
    return pb_row_cell(row, 0)->style == PB_CELL_NOTE;
}

static inline bool pb_row_continues(const GArray *row)
{
    return pb_row_is_note(row) || pb_row_cell(row, row->len - 1)->style == PB_CELL_DITTO;
}
