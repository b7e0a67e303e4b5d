/* One file with no script and nothing to fetch. */
#include "reports/formats/formats.h"

static const char style_sheet[] =
    "html{font:15px/1.45 system-ui,'DejaVu Sans',sans-serif;color:#1b1f24;background:#fff;"
    "print-color-adjust:exact;-webkit-print-color-adjust:exact;scroll-padding-top:3rem}\n"
    "body{margin:0}\n"
    "main,footer{max-width:58rem;margin:0 auto;padding:1.5rem 1.25rem}\n"
    "h1,h2,h3,p,dt,dd,figcaption,footer{overflow-wrap:anywhere}\n"
    "h1{font-size:1.9rem;line-height:1.2;margin:0 0 1.1rem}\n"
    "h2{font-size:1.25rem;color:#14477d;border-bottom:2px solid;padding-bottom:.2rem;"
    "margin:2.4rem 0 .7rem}\n"
    "h3{font-size:1rem;display:flex;gap:.7rem;align-items:baseline;margin:1.7rem 0 .4rem;"
    "padding-bottom:.25rem;border-bottom:1px solid #c9cfd6}\n"
    "h3 bdi{flex:1;text-align:left}\n"
    "h2 .no{margin-right:.4rem}\n"
    ".no{white-space:nowrap;color:#14477d}\n"
    "a{color:#14477d}\n"
    ".above{margin:.5rem 0 .1rem;color:#14477d;font-weight:600}\n"
    ".caveats{position:sticky;top:0;z-index:1;background:#1b1f24;color:#fff;text-align:center;"
    "font-weight:700;font-size:.8rem;letter-spacing:.12em;padding:.3rem}\n"
    ".verdict{display:flex;flex-wrap:wrap;gap:.2rem 1.4rem;align-items:center;padding:.8rem 1.1rem;"
    "margin:0 0 .6rem}\n"
    ".verdict b{font-size:1.9rem}\n"
    ".verdict span{flex:1 1 14rem}\n"
    ".notice{border-left:4px solid;background:#f3f4f6;padding:.4rem .8rem;margin:0 0 .6rem}\n"
    ".badge{display:inline-block;padding:.05rem .45rem;font-size:.75rem;font-weight:700;"
    "white-space:nowrap}\n"
    "dl{display:grid;grid-template-columns:11rem minmax(0,1fr);gap:.15rem .8rem;margin:.6rem 0;"
    "font-size:.92rem}\n"
    "dl.short{grid-template-columns:6.5rem minmax(0,1fr)}\n"
    "dt,.quiet,.note,.footnote,figcaption,footer{color:#57606a}\n"
    "dd{margin:0}\n"
    "dd,td{unicode-bidi:plaintext;text-align:left;white-space:pre-wrap}\n"
    ".quiet{font-style:italic}\n"
    ".result{font-weight:600}\n"
    ".code{font-family:ui-monospace,'DejaVu Sans Mono',monospace;font-size:.92em}\n"
    ".scroll{overflow-x:auto;margin:.6rem 0}\n"
    "table{border-collapse:collapse;width:100%;font-size:.87rem}\n"
    "th,td{padding:.28rem .55rem;vertical-align:baseline;border-top:1px solid #e1e4e8}\n"
    "th{text-align:left;font-weight:600}\n"
    "thead th{background:#f3f4f6;border:0;vertical-align:bottom}\n"
    "tbody{border-bottom:1px solid #e1e4e8}\n"
    "td.long{overflow-wrap:anywhere;min-width:8rem}\n"
    "td.number{white-space:nowrap;font-variant-numeric:tabular-nums}\n"
    ".more td{border:0;padding-top:0}\n"
    "td.note{padding-left:1.5rem}\n"
    ".signatures tbody>tr>*{height:3.2rem;border:1px solid #c9cfd6;vertical-align:middle}\n"
    ".signatures td:nth-child(3){width:16%}\n"
    ".signatures td:nth-child(4){width:32%}\n"
    "figure{margin:1rem 0}\n"
    "svg{display:block;width:100%;max-width:48rem;margin:0 auto}\n"
    ".footnote,figcaption,footer{font-size:.82rem}\n"
    ".end{text-align:center;font-weight:700;margin-top:2rem;padding-top:.6rem;border-top:2px "
    "solid}\n"
    "@media screen and (max-width:40rem){dl{grid-template-columns:7rem minmax(0,1fr)}"
    "dl.short{grid-template-columns:5rem minmax(0,1fr)}h1{font-size:1.5rem}"
    "thead,td:empty{display:none}table,tbody{display:block}"
    "tr{display:flex;flex-wrap:wrap;gap:.15rem 1rem;padding:.35rem 0;border-top:1px solid #c9cfd6}"
    "tr.more{border:0;padding-top:0}"
    "tr>td,tr>th,.signatures tbody>tr>*{border:0;padding:0;height:auto}"
    "td[data-head]::before{content:attr(data-head);display:block;font:.7rem system-ui;"
    "color:#57606a}}\n"
    "@media print{html{font-size:11px}.caveats{position:static}.scroll{overflow:visible}"
    "tr,figure,.signatures{break-inside:avoid}h2,h3{break-after:avoid}}\n";

enum {
    LONGEST_UNBROKEN = 24 /* bytes of a cell that is not worth breaking within a word */
};

static void write_css_string(const char *text, GString *out)
{
    g_string_append_c(out, '"');
    for (const char *at = text; *at; at++) {
        if (g_ascii_isalnum(*at) || *at == ' ' || *at == '-' || *at == ',' || (*at & 0x80))
            g_string_append_c(out, *at);
        else
            g_string_append_printf(out, "\\%06x ", (unsigned)*at);
    }
    g_string_append_c(out, '"');
}

static void write_head(const PbDocument *document, GString *out)
{
    pb_append_markup(out,
                     "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                     "<meta http-equiv=\"Content-Security-Policy\" "
                     "content=\"default-src 'none'; style-src 'unsafe-inline'\"/>\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n"
                     "<title>%s%s%s</title>\n<style>\n",
                     document->caveats, *document->caveats ? ": " : "", document->title);
    g_string_append(out, style_sheet);
    for (PbVerdict verdict = 0; verdict <= PB_VERDICT_ERROR; verdict++)
        g_string_append_printf(out, ".v%d{color:#%06x;background:#%06x}\n", verdict,
                               pb_verdict_look(verdict).ink >> 8,
                               pb_verdict_look(verdict).ground >> 8);
    g_string_append(
        out, "@page{margin:18mm 12mm;font:8pt sans-serif;@top-center{font-weight:700;content:");
    write_css_string(document->caveats, out);
    g_string_append(out, "}@bottom-left{content:");
    write_css_string(document->identity, out);
    g_string_append(out,
                    "}@bottom-right{content:\"Page \" counter(page) \" of \" counter(pages)}}\n"
                    "</style>\n</head>\n");
}

static void write_badge(PbVerdict verdict, GString *out)
{
    pb_append_markup(out, "<span class=\"badge v%d\">%s</span>", verdict, pb_verdict_name(verdict));
}

static const char *class_of(const PbCell *cell)
{
    switch (cell->style) {
    case PB_CELL_NUMBER:
    case PB_CELL_LINK:
        return " class=\"number\"";
    case PB_CELL_CODE:
        return " class=\"code long\"";
    case PB_CELL_RESULT:
        return " class=\"result\"";
    case PB_CELL_QUIET:
        return " class=\"quiet\"";
    default:
        return strlen(cell->text) > LONGEST_UNBROKEN ? " class=\"long\"" : "";
    }
}

/* On a narrow screen a table has no columns, and each cell shows its `head`. */
static void write_cell(const PbCell *cell, const char *tag, const char *head, GString *out)
{
    g_string_append_printf(out, "<%s%s", tag, class_of(cell));
    if (head && *cell->text)
        pb_append_markup(out, " data-head=\"%s\"", head);
    g_string_append_c(out, '>');
    if (cell->style == PB_CELL_VERDICT)
        write_badge(pb_cell_verdict(cell), out);
    else if (cell->style == PB_CELL_LINK)
        pb_append_markup(out, "<a href=\"#s%s\">%s</a>", cell->text, cell->text);
    else
        pb_append_markup(out, "%s", cell->text);
    g_string_append_printf(out, "</%s>", tag);
}

static void write_table(const PbBlock *table, GString *out)
{
    g_string_append_printf(out, "<div class=\"scroll\"><table%s>\n<thead>",
                           table->type == PB_BLOCK_SIGNATURES ? " class=\"signatures\"" : "");
    for (guint i = 0; i < table->rows->len; i++) {
        const GArray *row = pb_block_row(table, i);
        g_string_append(out, pb_row_continues(row) ? "<tr class=\"more\">" : "<tr>");
        for (guint j = 0; j < row->len; j++) {
            const PbCell *cell = pb_row_cell(row, j);
            if (cell->style == PB_CELL_NOTE)
                pb_append_markup(out, "<td class=\"note long\" colspan=\"%u\">%s</td>",
                                 pb_block_row(table, 0)->len, cell->text);
            else if (cell->style == PB_CELL_LABEL)
                write_cell(cell, "th", NULL, out);
            else
                write_cell(cell, "td", pb_row_cell(pb_block_row(table, 0), j)->text, out);
        }
        g_string_append(out, i == 0 ? "</tr></thead>\n<tbody>\n" : "</tr>\n");
    }
    g_string_append(out, "</tbody></table></div>\n");
}

static void write_fields(const PbBlock *fields, GString *out)
{
    g_string_append(out, fields->short_labels ? "<dl class=\"short\">\n" : "<dl>\n");
    for (guint i = 0; i < fields->rows->len; i++) {
        write_cell(pb_row_cell(pb_block_row(fields, i), 0), "dt", NULL, out);
        write_cell(pb_row_cell(pb_block_row(fields, i), 1), "dd", NULL, out);
        g_string_append_c(out, '\n');
    }
    g_string_append(out, "</dl>\n");
}

static void write_block(const PbBlock *block, GString *out)
{
    const char *label = block->label;
    const char *text = block->text;
    switch (block->type) {
    case PB_BLOCK_TITLE:
        pb_append_markup(out, "<p class=\"above\">%s</p>\n<h1><bdi>%s</bdi></h1>\n", label, text);
        break;
    case PB_BLOCK_VERDICT:
        pb_append_markup(out, "<p class=\"verdict v%d\"><b>%s</b> <span>%s</span></p>\n",
                         block->verdict, label, text);
        break;
    case PB_BLOCK_NOTICE:
        pb_append_markup(out, "<p class=\"notice\"><b>%s</b> %s</p>\n", label, text);
        break;
    case PB_BLOCK_SECTION:
        pb_append_markup(out, "<h2 id=\"s%s\"><span class=\"no\">%s</span> %s</h2>\n", label, label,
                         text);
        break;
    case PB_BLOCK_TEST:
        pb_append_markup(out, "<h3 id=\"s%s\"><span class=\"no\">%s</span> <bdi>%s</bdi> ", label,
                         label, text);
        if (block->judged)
            write_badge(block->verdict, out);
        g_string_append(out, "</h3>\n");
        break;
    case PB_BLOCK_PARAGRAPH:
        pb_append_markup(out, "<p><b>%s</b> %s</p>\n", label, text);
        break;
    case PB_BLOCK_FOOTNOTE:
    case PB_BLOCK_END:
        pb_append_markup(out, "<p class=\"%s\">%s</p>\n",
                         block->type == PB_BLOCK_END ? "end" : "footnote", text);
        break;
    case PB_BLOCK_FIELDS:
        write_fields(block, out);
        break;
    case PB_BLOCK_TABLE:
    case PB_BLOCK_SIGNATURES:
        write_table(block, out);
        break;
    case PB_BLOCK_FIGURE:
        g_string_append(out, "<figure>");
        pb_write_svg(block->drawing, text, out);
        pb_append_markup(out, "<figcaption><b>%s</b> %s</figcaption></figure>\n", label, text);
        break;
    }
}

void pb_write_html(const PbDocument *document, GString *out)
{
    write_head(document, out);
    g_string_append(out, "<body>\n");
    if (*document->caveats)
        pb_append_markup(out, "<div class=\"caveats\">%s</div>\n", document->caveats);
    g_string_append(out, "<main>\n");
    for (guint i = 0; i < document->blocks->len; i++)
        write_block(g_ptr_array_index(document->blocks, i), out);
    pb_append_markup(out, "</main>\n<footer>%s</footer>\n</body>\n</html>\n", document->identity);
}
