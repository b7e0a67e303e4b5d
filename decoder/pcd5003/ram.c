/* Calls into the SRAM, and out again (7.14 to 7.17, 7.41 to 7.44). */
#include "decoder/pcd5003/state.h"

uint8_t pb_pcd_write_pointer(const Pcd *pcd)
{
    const PcdRam *ram = &pcd->logic.ram;
    return (uint8_t)((ram->read_pointer + ram->used) % PB_PCD5003_RAM_BYTES);
}

/* A block that does not fit is lost. */
static void store(Pcd *pcd, const PbPcd5003Block *block)
{
    PcdRam *ram = &pcd->logic.ram;
    uint8_t bytes[PB_PCD5003_BLOCK_BYTES];
    pb_pcd5003_block_pack(block, bytes);
    const bool fits = ram->used + sizeof bytes <= PB_PCD5003_RAM_BYTES;
    for (size_t i = 0; fits && i < sizeof bytes; i++) {
        ram->bytes[pb_pcd_write_pointer(pcd)] = bytes[i];
        ram->used++;
    }
    ram->unannounced = true;
    if (!fits || ram->used == PB_PCD5003_RAM_BYTES)
        pb_pcd_interrupt(pcd, PB_PCD5003_POINTERS_MET);
}

/* The number of the enabled RIC or user sync word that is `place`th of its kind, from 0. */
static uint32_t identifier_number(const Pcd *pcd, bool is_ric, int32_t place)
{
    for (uint32_t i = 0; i < PB_PCD5003_IDENTIFIERS; i++) {
        const PbPcd5003Identifier *id = &pcd->eeprom.identifiers[i];
        if (id->enabled && id->is_ric == is_ric && place-- == 0)
            return i + 1;
    }
    return 0;
}

static PbPcd5003Block batch_block(const Pcd *pcd, PbPcd5003BlockKind kind, uint32_t errors)
{
    const PbAccess *access = (const PbAccess *)pcd->device.chip;
    PbPcd5003Block block = {.kind = kind,
                            .error_type = pb_pcd5003_error_type(errors),
                            .data_fail = access->mode == PB_ACCESS_DATA_FAIL};
    if (access->sync_match == 0)
        block.sync_number = PB_PCD5003_STANDARD_SYNC;
    else if (access->sync_match != PB_NO_MATCH)
        block.sync_number = identifier_number(pcd, false, (access->sync_match - 1) / PB_FUNCTIONS);
    return block;
}

static void start_call(Pcd *pcd, const PbTrace *trace)
{
    const PbChip *chip = pcd->device.chip;
    PcdStatus *status = &pcd->logic.status;
    PbPcd5003Block header = batch_block(pcd, PB_PCD5003_HEADER, trace->errors);
    header.function = chip->call.function;
    header.identifier = identifier_number(
        pcd, true, pb_chip_find_ric(chip, trace->word ^ trace->errors, pb_frame(chip->call.ric)));
    pcd->logic.ram.terminator_due = false;
    store(pcd, &header);
    status->call_pending = (status->events & PB_PCD5003_NEW_CALL) != 0;
    status->events |= PB_PCD5003_NEW_CALL;
    pb_pcd_set_modulus(pcd, 0); /* 7.30 */
}

static void store_word(Pcd *pcd, const PbTrace *trace)
{
    const uint32_t word = pb_corrected(trace->word, trace->errors);
    store(pcd, &(PbPcd5003Block){.kind = PB_PCD5003_DATA,
                                 .error_type = pb_pcd5003_error_type(trace->errors),
                                 .payload = pb_payload(word),
                                 .message_flag = pb_is_message(word)});
}

/* The terminator waits, since the word that ended this call may start the next. */
static void end_call(Pcd *pcd, const PbTrace *trace)
{
    const PbCall *call = &pcd->device.chip->call;
    PcdRam *ram = &pcd->logic.ram;
    /* Table 9: E3 is 0 here, or the block would be read as data. */
    const bool has_type = pb_weight(trace->errors >> 1) <= 1;
    ram->terminator = batch_block(pcd, PB_PCD5003_TERMINATOR, has_type ? trace->errors : 0);
    ram->terminator.forced = call->end == PB_END_FORCED;
    ram->terminator_due = true;
    pb_pcd_alert_to_call(pcd, call->function);
}

void pb_pcd_flush_terminator(Pcd *pcd)
{
    PcdRam *ram = &pcd->logic.ram;
    if (ram->terminator_due)
        store(pcd, &ram->terminator);
    ram->terminator_due = false;
}

void pb_pcd_record(Pcd *pcd, const PbTrace *trace)
{
    if (trace->kind == PB_TRACE_CALL_START)
        start_call(pcd, trace);
    else if (trace->kind == PB_TRACE_STORED)
        store_word(pcd, trace);
    else if (trace->kind == PB_TRACE_CALL_END)
        end_call(pcd, trace);
    /* 7.12 and 7.24: within a call, data is offered only where the sync word is not tested. */
    else if (trace->kind == PB_TRACE_SYNC_SKIP ||
             (trace->kind == PB_TRACE_SYNC && !pcd->device.chip->in_call))
        pb_pcd_announce_data(pcd);
}

void pb_pcd_announce_data(Pcd *pcd)
{
    PcdRam *ram = &pcd->logic.ram;
    if (ram->unannounced && ram->used > 0)
        pb_pcd_interrupt(pcd, 0);
    ram->unannounced = false;
}

static void move_read_pointer(Pcd *pcd, uint32_t pointer)
{
    PcdRam *ram = &pcd->logic.ram;
    ram->used = (pb_pcd_write_pointer(pcd) + PB_PCD5003_RAM_BYTES - pointer) % PB_PCD5003_RAM_BYTES;
    ram->read_pointer = pointer;
    if (ram->used == 0)
        pb_pcd_interrupt(pcd, PB_PCD5003_POINTERS_MET);
}

/* Reading an empty RAM moves the pointer too, and so makes 95 old bytes look new. */
uint8_t pb_pcd_read_ram(Pcd *pcd)
{
    const PcdRam *ram = &pcd->logic.ram;
    const uint8_t byte = ram->bytes[ram->read_pointer];
    move_read_pointer(pcd, (ram->read_pointer + 1) % PB_PCD5003_RAM_BYTES);
    return byte;
}

void pb_pcd_set_read_pointer(Pcd *pcd, uint8_t pointer)
{
    const uint32_t within = (pointer & 0x7FU) % PB_PCD5003_RAM_BYTES;
    if (within != pcd->logic.ram.read_pointer)
        move_read_pointer(pcd, within);
}
