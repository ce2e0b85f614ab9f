/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "registers.h"

/* The datasheets' "soft reset settling time". */
#define RESET_TIME_US 1000

typedef struct {
  guint16 address;
  guint8 initial;
  guint8 current;
  gboolean uploaded;
} Register;

struct _GstAmsRegisters {
  GstAmsBus *bus;
  const GstAmsGroupHold *hold;
  GstAmsRestPinFunc rest_pin;
  GArray *managed; /* Register */
  GstAmsUpload *after_start;
  gboolean upload_has_started;
  gboolean streaming;

  gboolean user_group_is_open;
  GstAmsRegisterValue user_group[GST_AMS_SMARTSENS_MAX_GROUP];
  guint user_group_length;
};

static const GstAmsRegisterRange common_ranges[] = {
  { SMARTSENS_LANES, 2 },
  { SMARTSENS_MIPI_DEPTH, 1 },
  { SMARTSENS_PHY_DEPTH, 1 },
  { SMARTSENS_WIDTH, 12 },
  { SMARTSENS_FLIPS, 2 },
  { SMARTSENS_FRAME_END, 2 },
  { SMARTSENS_STROBE, 1 },
  { SMARTSENS_SYSTEM_PLL, 2 },
  { SMARTSENS_BLC_ENABLE, 1 },
  { SMARTSENS_BLC_AUTO, 1 },
  { SMARTSENS_BLC_TARGET, 2 },
  { SMARTSENS_EXPOSURE, 3 },
  { SMARTSENS_DIGITAL_GAIN, 4 },
  { SMARTSENS_TEST_PATTERN, 1 },
  { 0, 0 },
};

static Register *
find (GstAmsRegisters *self, guint16 address)
{
  for (guint i = 0; i < self->managed->len; i++)
    if (g_array_index (self->managed, Register, i).address == address)
      return &g_array_index (self->managed, Register, i);
  return NULL;
}

static Register *
lookup (GstAmsRegisters *self, guint16 address)
{
  Register *found = find (self, address);

  g_assert (found != NULL);
  return found;
}

static void
manage (GstAmsRegisters *self, const GstAmsRegisterRange *ranges)
{
  for (; ranges->count > 0; ranges++)
    for (guint i = 0; i < ranges->count; i++)
      g_array_append_vals (self->managed, &(Register){ ranges->first + i }, 1);
}

static void
write_byte (GstAmsRegisters *self, guint16 address, guint8 value)
{
  Register *managed = find (self, address);

  if (managed)
    managed->current = value;
  gst_ams_bus_write (self->bus, address, value);
}

static guint8
get_resting_value (GstAmsRegisters *self, guint16 address, guint8 value)
{
  if (address == SMARTSENS_STROBE)
    return value | SMARTSENS_STROBE_OFF_BITS;
  return self->rest_pin ? self->rest_pin (address, value) : value;
}

void
gst_ams_registers_rest_pins (GstAmsRegisters *self)
{
  for (guint i = 0; i < self->managed->len; i++) {
    const Register *entry = &g_array_index (self->managed, Register, i);
    guint8 resting = get_resting_value (self, entry->address, entry->current);

    if (resting != entry->current)
      write_byte (self, entry->address, resting);
  }
}

static void
reset (GstAmsRegisters *self)
{
  gst_ams_bus_write (self->bus, SMARTSENS_RESET, 1);
  gst_ams_bus_delay (self->bus, RESET_TIME_US);
  /* The Mira130 comes out of reset awake. */
  gst_ams_bus_write (self->bus, SMARTSENS_STREAM, 0);

  g_array_set_size (self->after_start->steps, 0);
  self->upload_has_started = FALSE;
  for (guint i = 0; i < self->managed->len; i++)
    g_array_index (self->managed, Register, i).uploaded = FALSE;
}

/* Writes that follow the upload's start wait for ours, except to managed
 * registers, where they would undo the user's settings. */
static GstAmsUploadVerdict
filter_upload (gpointer data, guint16 address, guint8 *value, GError **error)
{
  GstAmsRegisters *self = data;
  Register *managed = find (self, address);

  if (address == SMARTSENS_RESET && (*value & 1)) {
    reset (self);
    return GST_AMS_UPLOAD_DROP;
  }
  if (address == SMARTSENS_STREAM) {
    self->upload_has_started = *value & 1;
    return GST_AMS_UPLOAD_DROP;
  }
  if (address == self->hold->address)
    return GST_AMS_UPLOAD_DROP;
  if (managed) {
    managed->uploaded = TRUE;
    managed->initial = *value;
    *value = get_resting_value (self, address, *value);
  }
  return self->upload_has_started && !managed ? GST_AMS_UPLOAD_HOLD
                                              : GST_AMS_UPLOAD_SEND;
}

GstAmsRegisters *
gst_ams_registers_open (GstAmsBus *bus, const GstAmsRegisterLayout *layout,
    const GstAmsUpload *upload, GError **error)
{
  GstAmsRegisters *self = g_new0 (GstAmsRegisters, 1);
  gboolean ok;

  self->bus = bus;
  self->hold = &layout->hold;
  self->rest_pin = layout->rest_pin;
  self->after_start = gst_ams_upload_new (upload ? upload->name : NULL);
  self->managed = g_array_new (FALSE, FALSE, sizeof (Register));
  manage (self, common_ranges);
  manage (self, layout->managed);

  if (bus->has_upload)
    gst_ams_bus_write (bus, SMARTSENS_STREAM, 0);
  else
    reset (self);
  ok = !upload ||
      gst_ams_upload_send (upload, bus, filter_upload, self, self->after_start,
          error);

  for (guint i = 0; ok && i < self->managed->len; i++) {
    Register *entry = &g_array_index (self->managed, Register, i);

    entry->current = gst_ams_bus_read (bus, entry->address);
    if (!entry->uploaded ||
        get_resting_value (self, entry->address, entry->initial) ==
            entry->initial)
      entry->initial = entry->current;
  }
  if (ok)
    gst_ams_registers_rest_pins (self);
  if (ok && gst_ams_bus_finish (bus, error))
    return self;
  gst_ams_registers_free (self);
  return NULL;
}

void
gst_ams_registers_free (GstAmsRegisters *self)
{
  gst_ams_upload_free (self->after_start);
  g_array_unref (self->managed);
  g_free (self);
}

guint
gst_ams_registers_get (GstAmsRegisters *self, guint16 address, guint n_bytes)
{
  guint value = 0;

  for (guint i = 0; i < n_bytes; i++)
    value = value << 8 | lookup (self, address + i)->current;
  return value;
}

guint
gst_ams_registers_get_initial (GstAmsRegisters *self, guint16 address,
    guint n_bytes)
{
  guint value = 0;

  for (guint i = 0; i < n_bytes; i++)
    value = value << 8 | lookup (self, address + i)->initial;
  return value;
}

gboolean
gst_ams_registers_was_uploaded (GstAmsRegisters *self, guint16 address)
{
  return lookup (self, address)->uploaded;
}

void
gst_ams_registers_set (GstAmsRegisters *self, guint16 address, guint n_bytes,
    guint value)
{
  for (guint i = 0; i < n_bytes; i++)
    write_byte (self, address + i, value >> 8 * (n_bytes - 1 - i));
}

void
gst_ams_registers_modify (GstAmsRegisters *self, guint16 address, guint8 mask,
    guint8 value)
{
  write_byte (self, address,
      (lookup (self, address)->current & ~mask) | (value & mask));
}

void
gst_ams_registers_restore (GstAmsRegisters *self, guint16 address,
    guint n_bytes)
{
  for (guint i = 0; i < n_bytes; i++) {
    Register *entry = lookup (self, address + i);

    if (entry->current != entry->initial)
      write_byte (self, entry->address, entry->initial);
  }
}

void
gst_ams_registers_apply (GstAmsRegisters *self,
    const GstAmsRegisterValue *values, guint n_values, gboolean apply)
{
  for (guint i = 0; i < n_values; i++) {
    if (apply)
      write_byte (self, values[i].address, values[i].value);
    else
      gst_ams_registers_restore (self, values[i].address, 1);
  }
}

void
gst_ams_registers_begin_group (GstAmsRegisters *self)
{
  if (self->streaming)
    gst_ams_bus_write (self->bus, self->hold->address, self->hold->open);
}

void
gst_ams_registers_end_group (GstAmsRegisters *self)
{
  if (!self->streaming)
    return;
  gst_ams_bus_write (self->bus, self->hold->address, self->hold->close);
  if (self->hold->launch != self->hold->close)
    gst_ams_bus_write (self->bus, self->hold->address, self->hold->launch);
}

gboolean
gst_ams_registers_set_streaming (GstAmsRegisters *self, gboolean streaming,
    GError **error)
{
  self->streaming = streaming;
  gst_ams_bus_write (self->bus, SMARTSENS_STREAM, streaming);
  if (!streaming)
    return gst_ams_bus_finish (self->bus, error);
  return gst_ams_upload_send (self->after_start, self->bus, NULL, NULL, NULL,
      error);
}

gboolean
gst_ams_registers_is_streaming (GstAmsRegisters *self)
{
  return self->streaming;
}

static void
control_user_group (GstAmsRegisters *self, guint8 command)
{
  if (command == self->hold->launch && self->user_group_length > 0) {
    gst_ams_registers_begin_group (self);
    gst_ams_registers_apply (self, self->user_group, self->user_group_length,
        TRUE);
    gst_ams_registers_end_group (self);
  }
  if (command == self->hold->launch || command == self->hold->open)
    self->user_group_length = 0;
  self->user_group_is_open = command == self->hold->open;
}

gboolean
gst_ams_registers_write_for_user (GstAmsRegisters *self, guint16 address,
    guint8 value, GError **error)
{
  if (address == SMARTSENS_RESET && (value & 1)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "A reset would lose the upload and every setting. To reset the "
        "sensor, take the element to the NULL state and back.");
    return FALSE;
  }
  if (address == self->hold->address) {
    control_user_group (self, value);
  } else if (!self->user_group_is_open) {
    write_byte (self, address, value);
  } else if (self->user_group_length < GST_AMS_SMARTSENS_MAX_GROUP) {
    self->user_group[self->user_group_length++] =
        (GstAmsRegisterValue){ address, value };
  } else {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "A group holds at most %d registers. Launch this one by writing "
        "0x%02X to 0x%04X, and open another.",
        GST_AMS_SMARTSENS_MAX_GROUP, self->hold->launch, self->hold->address);
    return FALSE;
  }
  return gst_ams_bus_finish (self->bus, error);
}
