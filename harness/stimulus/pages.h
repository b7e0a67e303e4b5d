/* The pages that keys or a page list ask for. */
#pragma once

#include "encoder/page.h"
#include "harness/config/settings.h"

enum {
    PB_MAX_PAGE_LIST_BYTES = 16 * 1024 * 1024,
    PB_MAX_PAGES = 100000,
};

#define PB_FUNCTION_NAMES "0|1|2|3|A|B|C|D"

extern const PbKey pb_page_keys[];

/* An array of PbPage that owns their symbols. With no text or list, one tone call. */
GArray *pb_pages_from(const PbSettings *settings, GError **error);

/* The same from the text of a page list. */
GArray *pb_pages_parse(const char *name, const char *text, PbCharset charset, GError **error);

/* Whether the settings say what to send, as opposed to whom. */
bool pb_pages_have_content(const PbSettings *settings);

/* Symbols as UTF-8, the caller's. A NUL within the text shows as U+2400. */
char *pb_symbols_text(PbCallType type, PbCharset charset, const uint8_t *symbols, size_t length);

/* The page's text as a pager should show it: without padding. */
char *pb_page_text(const PbPage *page, PbCharset charset);

/* Refuses, under `key`, a RIC and function that make the idle or the sync word. */
bool pb_address_is_usable(const PbSettings *settings, const char *key, uint32_t ric,
                          uint32_t function, GError **error);
