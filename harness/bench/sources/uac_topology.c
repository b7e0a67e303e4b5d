/* Layouts as in Linux's include/uapi/linux/usb/audio.h and include/linux/usb/audio-v2.h. Every
 * entity has its subtype at byte 2 and its ID at byte 3. */
#include "harness/bench/sources/uac_topology.h"

enum {
    INPUT_TERMINAL = 0x02,
    OUTPUT_TERMINAL = 0x03,
    MIXER = 0x04,
    SELECTOR = 0x05,
    FEATURE_UNIT = 0x06,
    PROCESSING_OR_EFFECT = 0x07, /* class 1, class 2 */
    EXTENSION_OR_PROCESSING = 0x08,
    EXTENSION_2 = 0x09,
    CLOCK_SOURCE = 0x0A,
    CLOCK_SELECTOR = 0x0B,
    CLOCK_MULTIPLIER = 0x0C,
    RATE_CONVERTER = 0x0D,
    USB_STREAMING_TERMINAL = 0x0101,
    IDS = 256,
};

typedef struct {
    uint8_t version;
    const uint8_t *entities[IDS]; /* by ID; 0 is no entity's */
} Topology;

/* Where an entity lists the IDs that feed it. */
typedef struct {
    size_t offset;
    size_t count;
} Inputs;

static Inputs counted_at(const uint8_t *entity, size_t offset)
{
    return (Inputs){offset + 1, pb_descriptor_byte(entity, offset)};
}

static Inputs audio_inputs(const uint8_t *entity, uint8_t version)
{
    switch (entity[2]) {
    case OUTPUT_TERMINAL:
        return (Inputs){7, 1};
    case MIXER:
    case SELECTOR:
        return counted_at(entity, 4);
    case FEATURE_UNIT:
    case RATE_CONVERTER:
        return (Inputs){4, 1};
    case PROCESSING_OR_EFFECT:
        return version == 2 ? (Inputs){6, 1} : counted_at(entity, 6);
    case EXTENSION_OR_PROCESSING:
    case EXTENSION_2:
        return counted_at(entity, 6);
    default:
        return (Inputs){0};
    }
}

static bool is_fed_by(const Topology *topology, size_t id, uint8_t feeder)
{
    const uint8_t *entity = topology->entities[id];
    const Inputs inputs = entity ? audio_inputs(entity, topology->version) : (Inputs){0};
    for (size_t i = 0; i < inputs.count; i++)
        if (pb_descriptor_byte(entity, inputs.offset + i) == feeder)
            return true;
    return false;
}

/* Writes the IDs from the terminal to the nearest output that is not back to the host, and returns
 * how many. With no such output, the path ends at the unit that is furthest on. */
static size_t find_path(const Topology *topology, uint8_t terminal_id, uint8_t path[IDS])
{
    uint8_t queue[IDS] = {terminal_id};
    uint8_t before[IDS] = {0};
    size_t queued = 1;
    uint8_t end = terminal_id;
    for (size_t next = 0; next < queued; next++) {
        const uint8_t *entity = topology->entities[queue[next]];
        const bool is_output = entity[2] == OUTPUT_TERMINAL;
        if (is_output && pb_descriptor_field(entity, 4, 2) == USB_STREAMING_TERMINAL)
            continue;
        end = queue[next];
        if (is_output)
            break;
        for (size_t id = 1; id < IDS; id++) {
            if (id != terminal_id && before[id] == 0 && is_fed_by(topology, id, end)) {
                before[id] = end;
                queue[queued++] = (uint8_t)id;
            }
        }
    }
    size_t count = 0;
    for (uint8_t id = end; id != 0; id = before[id])
        count++;
    size_t place = count;
    for (uint8_t id = end; id != 0; id = before[id])
        path[--place] = id;
    return count;
}

/* Class 1: a bitmap size at 5 and bitmaps from 6, mute in bit 0 and volume in bit 1. Class 2:
 * 4-byte bitmaps from 5 with two bits a control, both set if it can be written. A string index
 * ends both. */
static void add_unit(PbUacUnits *units, const uint8_t *entity, uint8_t version)
{
    if (!entity || entity[2] != FEATURE_UNIT || units->count == PB_UAC_MAX_UNITS)
        return;
    const size_t step = version == 2 ? 4 : pb_descriptor_byte(entity, 5);
    const uint32_t mute = version == 2 ? 0x3 : 0x1;
    const uint32_t volume = version == 2 ? 0xC : 0x2;
    PbUacUnit unit = {.id = entity[3]};
    size_t offset = version == 2 ? 5 : 6;
    for (uint32_t channel = 0;
         step > 0 && offset + step < entity[0] && channel <= PB_UAC_MAX_CHANNELS;
         channel++, offset += step) {
        unit.mutes |= (uint32_t)((entity[offset] & mute) == mute) << channel;
        unit.volumes |= (uint32_t)((entity[offset] & volume) == volume) << channel;
    }
    units->units[units->count++] = unit;
}

static bool is_on_path(uint8_t id, const uint8_t *path, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (path[i] == id)
            return true;
    return false;
}

static void add_units(const Topology *topology, uint8_t terminal_id, PbUacSetting *setting)
{
    uint8_t path[IDS] = {0};
    const size_t count = find_path(topology, terminal_id, path);
    for (size_t step = 0; step < count; step++) {
        const uint8_t *entity = topology->entities[path[step]];
        add_unit(&setting->path, entity, topology->version);
        const Inputs inputs = entity && entity[2] == MIXER ? counted_at(entity, 4) : (Inputs){0};
        for (size_t i = 0; i < inputs.count; i++) {
            const uint8_t id = pb_descriptor_byte(entity, inputs.offset + i);
            if (!is_on_path(id, path, count))
                add_unit(&setting->mixed_in, topology->entities[id], topology->version);
        }
    }
}

static void add_clock(const uint8_t *entity, PbUacSetting *setting)
{
    if (!entity || entity[2] < CLOCK_SOURCE || entity[2] > CLOCK_MULTIPLIER ||
        setting->clock_count == PB_UAC_MAX_CLOCKS)
        return;
    PbUacClock clock = {.id = entity[3]};
    if (entity[2] == CLOCK_SOURCE) {
        clock.settable = (pb_descriptor_byte(entity, 5) & 0x2) != 0;
        clock.reports_validity = (pb_descriptor_byte(entity, 5) & 0x4) != 0;
    } else {
        const Inputs inputs = entity[2] == CLOCK_SELECTOR ? counted_at(entity, 4) : (Inputs){4, 1};
        for (size_t i = 0; i < inputs.count && i < PB_UAC_MAX_CLOCK_INPUTS; i++)
            clock.inputs[clock.input_count++] = pb_descriptor_byte(entity, inputs.offset + i);
    }
    setting->clocks[setting->clock_count++] = clock;
}

void pb_uac_trace(PbDescriptors control, uint8_t terminal_id, PbUacSetting *setting)
{
    Topology topology = {.version = setting->version};
    for (const uint8_t *entity; (entity = pb_descriptors_next(&control));)
        if (entity[1] == PB_UAC_CLASS_INTERFACE && pb_descriptor_byte(entity, 3) != 0 &&
            entity[2] >= INPUT_TERMINAL)
            topology.entities[entity[3]] = entity;
    const uint8_t *terminal = topology.entities[terminal_id];
    if (!terminal || terminal[2] != INPUT_TERMINAL)
        return;
    add_units(&topology, terminal_id, setting);
    if (setting->version != 2)
        return;
    setting->clock_id = pb_descriptor_byte(terminal, 7);
    for (size_t id = 1; id < IDS; id++)
        add_clock(topology.entities[id], setting);
}
