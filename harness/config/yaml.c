#include "harness/config/yaml.h"

#include <string.h>
#include <yaml.h>

typedef struct {
    yaml_parser_t parser;
    const char *name;
    const char *text;
    GHashTable *anchors;
    uint32_t aliases;
} Loader;

static void clear_node(gpointer data)
{
    PbYaml *node = data;
    g_free(node->text);
    g_ptr_array_unref(node->items);
}

void pb_yaml_free(PbYaml *node)
{
    if (node)
        g_rc_box_release_full(node, clear_node);
}

static void release(gpointer node)
{
    pb_yaml_free(node);
}

static PbYaml *refuse(const Loader *loader, size_t line, GError **error, const char *cause)
{
    pb_set_error(error, PB_ERROR_INPUT, "%s:%zu: %s", loader->name, line, cause);
    return NULL;
}

static bool next_event(Loader *loader, yaml_event_t *event, GError **error)
{
    if (yaml_parser_parse(&loader->parser, event))
        return true;
    const yaml_parser_t *parser = &loader->parser;
    size_t line = parser->problem_mark.line + 1;
    for (size_t i = 0; parser->error == YAML_READER_ERROR && i < parser->problem_offset; i++)
        line += loader->text[i] == '\n';
    const bool at_tab = parser->error == YAML_SCANNER_ERROR && parser->buffer.pointer[0] == '\t';
    return PB_FAIL(error, PB_ERROR_INPUT, "%s:%zu: not valid YAML: %s%s", loader->name, line,
                   parser->problem ? parser->problem : "out of memory",
                   at_tab ? "; indent with spaces, not tabs" : "");
}

static PbYaml *load_node(Loader *loader, const yaml_event_t *event, uint32_t depth, GError **error);

static bool load_items(Loader *loader, PbYaml *node, uint32_t depth, GError **error)
{
    for (yaml_event_t event; next_event(loader, &event, error);) {
        const bool over =
            event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT;
        PbYaml *item = over ? NULL : load_node(loader, &event, depth + 1, error);
        yaml_event_delete(&event);
        if (!item)
            return over;
        g_ptr_array_add(node->items, item);
        node->weight += item->weight;
        node->height = MAX(node->height, item->height + 1);
        const char *excess = NULL;
        if (node->weight > PB_YAML_MAX_NODES)
            excess = "too large: the limit is 100000 values, with aliases written out";
        else if (node->items->len > PB_YAML_MAX_LIST)
            excess = "too long: the limit is 10000 items";
        if (excess) {
            refuse(loader, node->origin.line, error, excess);
            return false;
        }
    }
    return false;
}

static PbYaml *load_node(Loader *loader, const yaml_event_t *event, uint32_t depth, GError **error)
{
    static const char too_deep[] = "nested too deeply: the limit is 16 levels";
    const size_t line = event->start_mark.line + 1;
    if (depth > PB_YAML_MAX_DEPTH)
        return refuse(loader, line, error, too_deep);
    if (event->type == YAML_ALIAS_EVENT) {
        PbYaml *target = g_hash_table_lookup(loader->anchors, event->data.alias.anchor);
        if (++loader->aliases > PB_YAML_MAX_ALIASES)
            return refuse(loader, line, error, "too many aliases: the limit is 1000");
        if (!target)
            return refuse(loader, line, error, "unknown alias; put a text with * in quotes");
        return depth + target->height > PB_YAML_MAX_DEPTH ? refuse(loader, line, error, too_deep)
                                                          : g_rc_box_acquire(target);
    }
    g_autoptr(PbYaml) node = g_rc_box_new0(PbYaml);
    node->origin = (PbOrigin){loader->name, (uint32_t)line};
    node->items = g_ptr_array_new_with_free_func(release);
    node->weight = 1;
    const yaml_char_t *anchor = NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        node->text = g_strdup((const char *)event->data.scalar.value);
        if (strlen(node->text) != event->data.scalar.length)
            return refuse(loader, line, error, "a text cannot hold the character NUL");
        const char *tag = (const char *)event->data.scalar.tag;
        if (tag && !g_str_has_prefix(tag, "tag:yaml.org,"))
            return refuse(loader, line, error, "YAML would drop the word with !; put it in quotes");
        node->weight += event->data.scalar.length / 64;
        anchor = event->data.scalar.anchor;
    } else {
        const bool list = event->type == YAML_SEQUENCE_START_EVENT;
        node->kind = list ? PB_YAML_LIST : PB_YAML_MAPPING;
        anchor = list ? event->data.sequence_start.anchor : event->data.mapping_start.anchor;
        if (!load_items(loader, node, depth, error))
            return NULL;
    }
    if (anchor)
        g_hash_table_insert(loader->anchors, g_strdup((const char *)anchor),
                            g_rc_box_acquire(node));
    return g_steal_pointer(&node);
}

static PbYaml *load_document(Loader *loader, GError **error)
{
    g_autoptr(PbYaml) root = NULL;
    for (yaml_event_t event; next_event(loader, &event, error);) {
        const yaml_event_type_t type = event.type;
        bool good = true;
        if (type == YAML_MAPPING_START_EVENT && !root) {
            good = (root = load_node(loader, &event, 0, error)) != NULL;
        } else if (type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT ||
                   type == YAML_ALIAS_EVENT ||
                   (type == YAML_SCALAR_EVENT && event.data.scalar.length > 0)) {
            good = false;
            refuse(loader, event.start_mark.line + 1, error,
                   root ? "a second YAML document; a file holds one"
                        : "expected lines of 'key: value'; start a title or comment with #");
        }
        yaml_event_delete(&event);
        if (!good)
            return NULL;
        if (type == YAML_STREAM_END_EVENT)
            return root ? g_steal_pointer(&root) : refuse(loader, 1, error, "the file is empty");
    }
    return NULL;
}

/* Text copied from a document has them where YAML needs spaces, and no editor shows it. */
static void blame_no_break_space(const Loader *loader, GError **error)
{
    size_t line = 1;
    for (const char *at = loader->text; *at; line += *at++ == '\n') {
        const bool after_syntax = at == loader->text || strchr(":- \n", at[-1]);
        if (after_syntax && g_str_has_prefix(at, "\u00A0")) {
            g_prefix_error(error,
                           "line %zu has a no-break space, which is no space to YAML: ", line);
            return;
        }
    }
}

PbYaml *pb_yaml_parse(const char *name, const char *text, GError **error)
{
    Loader loader = {.name = g_intern_string(name), .text = text};
    if (!yaml_parser_initialize(&loader.parser)) {
        pb_set_error(error, PB_ERROR_FAULT, "out of memory");
        return NULL;
    }
    loader.anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, release);
    yaml_parser_set_input_string(&loader.parser, (const unsigned char *)text, strlen(text));
    PbYaml *root = load_document(&loader, error);
    if (!root)
        blame_no_break_space(&loader, error);
    g_hash_table_unref(loader.anchors);
    yaml_parser_delete(&loader.parser);
    return root;
}
