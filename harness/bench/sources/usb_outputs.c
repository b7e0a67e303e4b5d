#include "harness/bench/sources/usb_outputs.h"

#include <string.h>

void pb_usb_output_free(PbUsbOutput *output)
{
    if (!output)
        return;
    pb_usb_free(output->usb);
    g_clear_error(&output->refusal);
    g_free(output);
}

static void free_element(gpointer output)
{
    pb_usb_output_free(output);
}

GPtrArray *pb_usb_outputs(void)
{
    GPtrArray *outputs = g_ptr_array_new_with_free_func(free_element);
    g_autoptr(GPtrArray) devices = pb_usb_list();
    while (devices->len > 0) {
        PbUsbOutput *output = g_new0(PbUsbOutput, 1);
        output->usb = g_ptr_array_steal_index(devices, 0);
        const GByteArray *descriptors = pb_usb_info(output->usb)->descriptors;
        pb_uac_parse(descriptors->data, descriptors->len, &output->audio);
        if (output->audio.setting_count == 0) {
            pb_usb_output_free(output);
            continue;
        }
        pb_usb_open(output->usb, &output->refusal);
        g_ptr_array_add(outputs, output);
    }
    return outputs;
}

static bool is_called(const PbUsbInfo *info, const char *wanted)
{
    if (g_str_equal(info->place, wanted) || g_ascii_strcasecmp(info->id, wanted) == 0)
        return true;
    return info->name &&
           (g_str_equal(info->serial_number, wanted) || strcasestr(info->name, wanted) != NULL);
}

static char *titles_of(const GPtrArray *outputs)
{
    GString *titles = g_string_new(NULL);
    for (guint i = 0; i < outputs->len; i++) {
        g_autofree char *title = pb_usb_output_title(g_ptr_array_index(outputs, i));
        g_string_append_printf(titles, "%s%s", i > 0 ? ", " : "", title);
    }
    return g_string_free(titles, FALSE);
}

/* A device that cannot be opened does not tell its name, and may be the one that is meant. */
static void explain_absence(const GPtrArray *outputs, const char *wanted, GError **error)
{
    if (outputs->len == 0) {
        pb_set_error(error, PB_ERROR_FAULT, "no USB audio output is plugged in");
        return;
    }
    const GError *refusal = NULL;
    for (guint i = 0; i < outputs->len && !refusal; i++)
        refusal = ((const PbUsbOutput *)g_ptr_array_index(outputs, i))->refusal;
    g_autofree char *titles = titles_of(outputs);
    pb_set_error(error, PB_ERROR_FAULT, "no USB audio output matches '%s'; plugged in: %s%s%s",
                 wanted, titles, refusal ? ". " : "", refusal ? refusal->message : "");
}

PbUsbOutput *pb_usb_output_find(const char *wanted, GError **error)
{
    g_autoptr(GPtrArray) others = pb_usb_outputs();
    g_autoptr(GPtrArray) matches = g_ptr_array_new_with_free_func(free_element);
    for (guint i = others->len; i-- > 0;) {
        const PbUsbOutput *output = g_ptr_array_index(others, i);
        if (!wanted || is_called(pb_usb_info(output->usb), wanted))
            g_ptr_array_insert(matches, 0, g_ptr_array_steal_index(others, i));
    }
    if (matches->len == 0) {
        explain_absence(others, wanted, error);
        return NULL;
    }
    PbUsbOutput *first = g_ptr_array_index(matches, 0);
    if (matches->len > 1) {
        g_autofree char *titles = titles_of(matches);
        pb_set_error(error, PB_ERROR_INPUT,
                     "say which USB audio output to use, as in usb-dac,device=%s: %s",
                     pb_usb_info(first->usb)->place, titles);
        return NULL;
    }
    if (first->refusal) {
        g_propagate_error(error, g_steal_pointer(&first->refusal));
        return NULL;
    }
    return g_ptr_array_steal_index(matches, 0);
}

char *pb_usb_output_title(const PbUsbOutput *output)
{
    const PbUsbInfo *info = pb_usb_info(output->usb);
    return g_strdup_printf("%s (%s at %s)", info->name && *info->name ? info->name : "USB audio",
                           info->id, info->place);
}

char *pb_usb_output_formats(const PbUsbOutput *output)
{
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < output->audio.setting_count; i++) {
        const PbUacSetting *setting = &output->audio.settings[i];
        g_string_append_printf(text, "%sclass %u, %u channel%s, %u bits", i > 0 ? "; " : "",
                               setting->version, setting->channels,
                               setting->channels == 1 ? "" : "s", setting->sample_bits);
        const char *between = setting->rates_are_range ? " to " : " or ";
        for (size_t k = 0; k < setting->rate_count; k++)
            g_string_append_printf(text, "%s%u%s", k > 0 ? between : ", ", setting->rates_hz[k],
                                   k + 1 == setting->rate_count ? " Hz" : "");
    }
    return g_string_free(text, FALSE);
}
