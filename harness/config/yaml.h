/* YAML as a tree of text. Scalars stay untyped, so that 0012345 is never read as octal. */
#pragma once

#include "harness/config/settings.h"

enum {
    PB_YAML_MAX_BYTES = 1024 * 1024,
    PB_YAML_MAX_DEPTH = 16,
    PB_YAML_MAX_ALIASES = 1000,
    PB_YAML_MAX_NODES = 100000, /* with every alias written out */
    PB_YAML_MAX_LIST = 10000,
};

typedef enum {
    PB_YAML_SCALAR,
    PB_YAML_LIST,
    PB_YAML_MAPPING,
} PbYamlKind;

typedef struct {
    PbYamlKind kind;
    PbOrigin origin;
    char *text;
    GPtrArray *items; /* of PbYaml; in a mapping, key and value by turns */
    size_t weight;    /* nodes and text, with every alias written out */
    uint32_t height;
} PbYaml;

/* `text` is UTF-8, and must hold one mapping. */
PbYaml *pb_yaml_parse(const char *name, const char *text, GError **error);
void pb_yaml_free(PbYaml *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PbYaml, pb_yaml_free)

static inline const PbYaml *pb_yaml_item(const PbYaml *node, guint index)
{
    return g_ptr_array_index(node->items, index);
}

/* The value of a mapping's key, whatever its letter case; or NULL. */
const PbYaml *pb_yaml_get(const PbYaml *mapping, const char *key);

/* A mapping as settings, less the key `except` (or NULL). A list gives an entry for each item, a
 * mapping within gives "outer.inner", and << merges. */
PbSettings *pb_yaml_settings(const PbYaml *mapping, const char *except, GError **error);

/* Checks the mapping's own keys and none of their values. Done first, it names a mistyped `except`
 * as such, and not for holding mappings. */
bool pb_yaml_check_keys(const PbYaml *mapping, PbKeyTables tables, GError **error);

/* Reads a profile: a file that is one mapping. */
PbSettings *pb_yaml_load_settings(const char *path, GError **error);
