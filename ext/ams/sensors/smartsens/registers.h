/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The registers of the Mira030 and the Mira130, and a copy of those that the
 * driver manages. Fields of several bytes are big-endian. The copy spares reads
 * while streaming, and remembers what the upload left in each register. */

#pragma once

#include "driver/upload.h"

G_BEGIN_DECLS

/* Those that both chips have. */
enum {
  SMARTSENS_STREAM = 0x0100,
  SMARTSENS_RESET = 0x0103,
  SMARTSENS_LANES = 0x3018,
  SMARTSENS_PADS_OFF = 0x3019,
  SMARTSENS_MIPI_DEPTH = 0x3031,
  SMARTSENS_PHY_DEPTH = 0x3037,
  SMARTSENS_ID = 0x3107,
  SMARTSENS_WIDTH = 0x3208,
  SMARTSENS_HEIGHT = 0x320A,
  SMARTSENS_LINE_LENGTH = 0x320C,
  SMARTSENS_FRAME_LENGTH = 0x320E,
  SMARTSENS_X = 0x3210,
  SMARTSENS_Y = 0x3212,
  SMARTSENS_FLIPS = 0x3221,
  SMARTSENS_TRIGGER = 0x3222,
  SMARTSENS_FRAME_END = 0x3252, /* uploads keep it near the frame length */
  SMARTSENS_STROBE = 0x3361,
  SMARTSENS_LINK_PLL = 0x36E9,
  SMARTSENS_SYSTEM_PLL = 0x36F9,
  SMARTSENS_BLC_ENABLE = 0x3900,
  SMARTSENS_BLC_AUTO = 0x3902,
  SMARTSENS_BLC_TARGET = 0x3907,
  SMARTSENS_EXPOSURE_TOP = 0x3E00, /* the Mira130's alone */
  SMARTSENS_EXPOSURE = 0x3E01,
  SMARTSENS_GAIN_MODE = 0x3E03,
  SMARTSENS_DIGITAL_GAIN = 0x3E06, /* coarse, then fine */
  SMARTSENS_ANALOGUE_GAIN = 0x3E08,
  SMARTSENS_TEST_PATTERN = 0x4501,
};

#define SMARTSENS_BLC_ENABLE_BIT 0x01
#define SMARTSENS_BLC_AUTO_BIT 0x40
#define SMARTSENS_BLC_TARGET_MASK 0x1FFF
#define SMARTSENS_BLC_TARGET_DEPTH 12
#define SMARTSENS_MIRROR_BITS 0x06
#define SMARTSENS_FLIP_BITS 0x60
#define SMARTSENS_STROBE_OFF_BITS 0xC0
#define SMARTSENS_TRIGGER_BIT 0x02
#define SMARTSENS_GAIN_MODE_TABLES 0x0B

#define GST_AMS_SMARTSENS_MAX_GROUP 10

typedef struct {
  guint16 address;
  guint8 value;
} GstAmsRegisterValue;

/* A list of these ends with a count of 0. */
typedef struct {
  guint16 first;
  guint count;
} GstAmsRegisterRange;

/* Group hold: writes between `open` and `close` land on one frame, after
 * `launch`. The last two are the same where one write does both. */
typedef struct {
  guint16 address;
  guint8 open;
  guint8 close;
  guint8 launch;
} GstAmsGroupHold;

/* What a register must hold in place of `value`, so that no pin is driven. */
typedef guint8 (*GstAmsRestPinFunc) (guint16 address, guint8 value);

/* What differs between the chips. */
typedef struct {
  GstAmsGroupHold hold;
  const GstAmsRegisterRange *managed; /* besides the common ones */
  GstAmsRestPinFunc rest_pin; /* for pins besides the strobe; may be NULL */
} GstAmsRegisterLayout;

typedef struct _GstAmsRegisters GstAmsRegisters;

/* Resets the chip unless the bus has an upload, sends `upload`, which may be
 * NULL, without starting the stream, and reads the managed registers. The pins
 * stay at rest throughout, but the initial values are as the upload meant them.
 */
GstAmsRegisters *gst_ams_registers_open (GstAmsBus *bus,
    const GstAmsRegisterLayout *layout, const GstAmsUpload *upload,
    GError **error);
void gst_ams_registers_free (GstAmsRegisters *self);

/* For managed registers. They touch no hardware. */
guint gst_ams_registers_get (GstAmsRegisters *self, guint16 address,
    guint n_bytes);
guint gst_ams_registers_get_initial (GstAmsRegisters *self, guint16 address,
    guint n_bytes);
gboolean gst_ams_registers_was_uploaded (GstAmsRegisters *self,
    guint16 address);

/* The rest leave their errors in the bus, unless they take a GError. */
void gst_ams_registers_set (GstAmsRegisters *self, guint16 address,
    guint n_bytes, guint value);
void gst_ams_registers_modify (GstAmsRegisters *self, guint16 address,
    guint8 mask, guint8 value);

/* Puts back the initial value of each register that has changed. */
void gst_ams_registers_restore (GstAmsRegisters *self, guint16 address,
    guint n_bytes);

/* Writes `values` if `apply`, and restores their registers if not. */
void gst_ams_registers_apply (GstAmsRegisters *self,
    const GstAmsRegisterValue *values, guint n_values, gboolean apply);

/* Turns the strobe off, and makes the trigger's pin an input. */
void gst_ams_registers_rest_pins (GstAmsRegisters *self);

/* Around at most GST_AMS_SMARTSENS_MAX_GROUP writes. A stopped chip has no
 * frame to launch a group on, so it gets the writes as they are. */
void gst_ams_registers_begin_group (GstAmsRegisters *self);
void gst_ams_registers_end_group (GstAmsRegisters *self);

/* Starting also sends the writes that the upload had after its own start. */
gboolean gst_ams_registers_set_streaming (GstAmsRegisters *self,
    gboolean streaming, GError **error);
gboolean gst_ams_registers_is_streaming (GstAmsRegisters *self);

/* Any write that the user asks for. A group of theirs is collected and sent
 * whole, so that it cannot mingle with the driver's. */
gboolean gst_ams_registers_write_for_user (GstAmsRegisters *self,
    guint16 address, guint8 value, GError **error);

G_END_DECLS
