#include "harness/bench/sources/source.h"

#include "harness/base/interrupt.h"
#include "harness/bench/sources/drivers.h"

const PbSourceDriver *const pb_source_drivers[] = {&pb_usb_dac_source, &pb_mmdvm_source,
                                                   &pb_uart_source, NULL};

static const PbSourceDriver *find_driver(const PbSettings *spec, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const PbSourceDriver *const *row = pb_source_drivers; *row; row++) {
        if (g_str_equal((*row)->name, pb_spec_name(spec)))
            return *row;
        g_ptr_array_add(names, (gpointer)(*row)->name);
    }
    pb_spec_refuse_name(spec, "source", names, error);
    return NULL;
}

PbSource *pb_source_open(const PbSettings *spec, GError **error)
{
    const PbSourceDriver *driver = find_driver(spec, error);
    if (!driver)
        return NULL;
    g_autoptr(PbSource) source = g_new(PbSource, 1);
    *source = (PbSource){.driver = driver, .spec = pb_settings_copy(spec)};
    g_autoptr(GPtrArray) tables = g_ptr_array_new_null_terminated(4, NULL, TRUE);
    pb_key_tables_add(tables, (const PbKey *const[]){pb_spec_keys, NULL});
    pb_key_tables_add(tables, driver->keys);
    if (!pb_settings_bind(source->spec, (PbKeyTables)tables->pdata, error) ||
        !driver->open(source, error))
        return NULL;
    return g_steal_pointer(&source);
}

void pb_source_close(PbSource *source)
{
    if (!source)
        return;
    if (source->state)
        source->driver->close(source);
    pb_settings_free(source->spec);
    g_free(source->description);
    g_free(source);
}

PbSendResult pb_source_send(PbSource *source, PbSignal *signal, PbMeanwhile meanwhile,
                            GError **error)
{
    if (!pb_keep_going(error) || !source->driver->can_carry(source, signal, error))
        return PB_SEND_FAILED;
    return source->driver->send(source, signal, meanwhile, error);
}

bool pb_source_may_go_on(PbMeanwhile meanwhile, GError **error)
{
    return pb_keep_going(error) && (!meanwhile.call || meanwhile.call(meanwhile.context, error));
}

PbSerial *pb_source_open_port(PbSource *source, uint32_t speed, GError **error)
{
    const char *path = pb_settings_text(source->spec, "port");
    if (!path) {
        pb_settings_error(source->spec, "port", error,
                          "%s needs one; `pagerbench list devices` shows those attached",
                          source->driver->name);
        return NULL;
    }
    PbSerial *port = pb_serial_open(path, speed, PB_SERIAL_8N1, error);
    source->emulated = port && pb_serial_is_emulated(port);
    return port;
}
