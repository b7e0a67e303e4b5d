/* What a PCF5001 tells its wearer, and when: status, call alerts, the call store and repeat mode,
 * duplicates and the battery alert (7.3, 7.6 to 7.11). Times are ticks. */
#pragma once

#include "decoder/pcf5001/cadence.h"
#include "decoder/pcf5001/eeprom.h"
#include "decoder/pcf5001/words.h"

typedef enum {
    PB_PCF5001_STATUS_ON,
    PB_PCF5001_STATUS_SILENT,
    PB_PCF5001_STATUS_OFF,
} PbPcf5001Status;

typedef enum {
    PB_PCF5001_NO_ALERT,
    PB_PCF5001_NOTICE, /* start-up, status or repeat cadence: anything else replaces it */
    PB_PCF5001_BATTERY_ALERT,
    PB_PCF5001_CALL_ALERT,
    PB_PCF5001_STORED_ALERT,
} PbPcf5001AlertKind;

enum {
    PB_PCF5001_STORED_CALLS = 8
};

/* Starts as {.eeprom = ...}: in ON status, and quiet. */
typedef struct {
    const PbPcf5001Eeprom *eeprom;
    PbPcf5001Status status;
    bool pager_test; /* 7.23.2 */

    PbPcf5001AlertKind kind;
    PbPcf5001Cadence cadence;
    uint64_t start;
    PbPcf5001Header sounding; /* of a call alert */

    bool call_waits; /* for the end of its transfer, then for the alert delay */
    PbPcf5001Header waiting;
    uint64_t waits_until;
    bool battery_waits;

    PbPcf5001Header store[PB_PCF5001_STORED_CALLS]; /* with a call in it, this is repeat mode */
    uint32_t stored;
    bool recalling;
    uint64_t next_reminder;

    PbPcf5001Header reference; /* for duplicates */
    uint64_t reference_until;
} PbPcf5001Alerts;

/* SPF06 and SPF07. */
uint64_t pb_pcf5001_timeout_ticks(const PbPcf5001Eeprom *eeprom);

void pb_pcf5001_alerts_set_status(PbPcf5001Alerts *alerts, PbPcf5001Status status, uint64_t now);

/* An own address was received. Sets call->duplicate. */
void pb_pcf5001_alerts_take_call(PbPcf5001Alerts *alerts, PbPcf5001Header *call, uint64_t now);

/* A pulse on SR. */
void pb_pcf5001_alerts_press(PbPcf5001Alerts *alerts, uint64_t now);

/* Ends and starts what is due, and returns the PbPcf5001Signal set. Must be called when `*next`,
 * which it brings forward, is reached, and whenever `transferring` changes. */
uint32_t pb_pcf5001_alerts_run(PbPcf5001Alerts *alerts, bool transferring, uint64_t now,
                               uint64_t *next);
