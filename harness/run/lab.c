#include "harness/run/lab.h"

#include "harness/config/yaml.h"

const PbKey pb_lab_option_keys[] = {
    {"lab", PB_KEY_PATH, .help = "a profile with the laboratory's details for the report"},
    {0},
};

bool pb_lab_load(const PbSettings *options, json_t *lab, GError **error)
{
    if (!pb_settings_has(options, "lab"))
        return true;
    g_autoptr(PbSettings) details = pb_yaml_load_settings(pb_settings_text(options, "lab"), error);
    if (details)
        json_object_update_new(lab, pb_settings_to_json(details));
    return details != NULL;
}
