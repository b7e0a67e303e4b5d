/* The status register and the interrupt (7.24 to 7.27). */
#include "decoder/pcd5003/state.h"

void pb_pcd_interrupt(Pcd *pcd, uint8_t events)
{
    PcdStatus *status = &pcd->logic.status;
    status->events |= events;
    if (!status->interrupt && status->interrupt_from_ns < pcd->device.now_ns)
        status->interrupt_from_ns = pcd->device.now_ns;
    status->interrupt = true;
}

uint8_t pb_pcd_read_status(Pcd *pcd)
{
    PcdLogic *logic = &pcd->logic;
    PcdStatus *status = &logic->status;
    const bool monitored = logic->control & PB_PCD5003_MONITOR_RXE
                               ? pb_device_pin(&pcd->device, PB_PCD5003_PIN_RXE)
                               : status->battery;
    const int value = status->events | (logic->ram.used > 0 ? PB_PCD5003_RAM_HAS_DATA : 0) |
                      (status->out_of_range ? PB_PCD5003_OUT_OF_RANGE : 0) |
                      (monitored ? PB_PCD5003_BAT_OR_RXE : 0);
    /* 7.26: INT is released for at least a clock, and a pending call then raises it again. */
    status->events = status->call_pending ? PB_PCD5003_NEW_CALL : 0;
    status->interrupt = status->call_pending;
    status->interrupt_from_ns = pcd->device.now_ns + PCD_CLOCK_NS;
    status->call_pending = false;
    return (uint8_t)value;
}

/* 7.19, 7.20 and 7.27 */
void pb_pcd_receiver_changed(Pcd *pcd, bool enabled)
{
    PcdLogic *logic = &pcd->logic;
    PcdStatus *status = &logic->status;
    const bool battery = pb_device_pin(&pcd->device, PB_PCD5003_PIN_BAT);
    if (logic->control & PB_PCD5003_MONITOR_RXE)
        pb_pcd_interrupt(pcd, 0);
    if (enabled)
        return;
    if (battery != status->battery || logic->out_of_range != status->out_of_range)
        pb_pcd_interrupt(pcd, 0);
    status->battery = battery;
    status->out_of_range = logic->out_of_range;
}
