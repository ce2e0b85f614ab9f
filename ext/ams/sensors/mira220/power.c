/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's power-up sequence (datasheet 7.2.1) and power modes (7.7). */

#include "config.h"

#include "driver-private.h"
#include "driver/upload.h"

#define RESET_TIME_US 1000
#define LOCK_POLL_TIME_US 1000
#define LOCK_POLLS 100

/* Where the Mira030 and Mira130 have their identifiers, high byte first. */
#define SIBLING_ID 0x3107

/* Any Mira220 upload this long sets the sequencer, at 0x1000 to 0x11FF. */
#define WHOLE_UPLOAD_STEPS 50

static const GstAmsForeignRegisters foreign[] = {
  { "Mira016 or Mira050", 0xE000, 0xE000 },
  { "Mira030", 0x3D08, 0x3D08 },
  { "Mira130", 0x34F0, 0x34F0 },
  { NULL },
};

static const GstAmsUploadNeed upload_need = { "Mira220",
  "https://github.com/ams-OSRAM/ams_rpi_software/raw/"
  "3901d86d7a08925b31545d92e92ca34dd3c38613/mira220/script/config_files/"
  "Mira220_register_sequence_12b_1600x1400.txt",
  foreign };

static gboolean
set_wrong_chip_error (GstAmsBus *bus, guint row_length, GError **error)
{
  guint id = GUINT16_SWAP_LE_BE (mira220_read (bus, SIBLING_ID, 2));
  const gchar *sibling = id == 0x0031 ? "030" : id == 0x0132 ? "130" : NULL;

  if (!gst_ams_bus_finish (bus, error))
    return FALSE;
  if (sibling) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The chip at %s is a Mira%s (ID 0x%04X), not a Mira220. Use mira%ssrc.",
        bus->name, sibling, id, sibling);
  } else {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The chip at %s is not a Mira220: it answers 0x%04X at 0x%04X, where a "
        "Mira220 has a row length of 0x012C or more, and 0x%04X at 0x%04X. "
        "Check the device and the I2C address.",
        bus->name, row_length, MIRA220_ROW_LENGTH, id, SIBLING_ID);
  }
  return FALSE;
}

/* The chip has no identifier, and nothing may be written to a stranger. Two of
 * three registers must make sense, so that one bad write locks nobody out. */
static gboolean
identify (GstAmsBus *bus, GError **error)
{
  guint row_length = mira220_read (bus, MIRA220_ROW_LENGTH, 2);
  guint8 depth_code = gst_ams_bus_read (bus, MIRA220_BIT_DEPTH);
  guint8 data_type = gst_ams_bus_read (bus, MIRA220_CSI2_DTYPE);
  guint n_plausible =
      (row_length >= MIRA220_SHORT_ROW && row_length != G_MAXUINT16) +
      (mira220_code_to_depth (depth_code) != 0) +
      (data_type == 1 || data_type == 2 || data_type == 4);

  if (n_plausible < 2)
    return set_wrong_chip_error (bus, row_length, error);
  return gst_ams_bus_finish (bus, error);
}

static gboolean
wait_for_lock (GstAmsBus *bus, GError **error)
{
  guint8 status = 0;

  for (guint i = 0; i < LOCK_POLLS; i++) {
    status = gst_ams_bus_read (bus, MIRA220_PLL_STATUS);
    if (!gst_ams_bus_finish (bus, error))
      return FALSE;
    if (status & MIRA220_PLL_LOCKED)
      return TRUE;
    gst_ams_bus_delay (bus, LOCK_POLL_TIME_US);
  }
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_FAILED,
      "The PLL of the Mira220 at %s does not lock%s. Check its supplies, and "
      "that CLK_IN has a 38.4 MHz clock.\nPLL_STATUS is 0x%02X.",
      bus->name, status & MIRA220_PLL_NO_CLOCK ? ": it has no input clock" : "",
      status);
  return FALSE;
}

/* Runs before anything is sent, so that a bad file leaves the chip as it was.
 */
static gboolean
check_upload (const GstAmsUpload *upload, GError **error)
{
  gboolean sets_sequencer = FALSE;

  for (guint i = 0; i < upload->steps->len; i++) {
    const GstAmsUploadStep *step =
        &g_array_index (upload->steps, GstAmsUploadStep, i);

    if (step->action != GST_AMS_UPLOAD_WRITE &&
        step->action != GST_AMS_UPLOAD_SET_BITS)
      continue;
    if (!mira220_otp_check_write (step->address, step->value, error)) {
      g_prefix_error (error, "%s, line %u: ", upload->name, step->line);
      return FALSE;
    }
    sets_sequencer |= step->address >= 0x1000 && step->address < 0x1200;
  }
  if (sets_sequencer || upload->steps->len < WHOLE_UPLOAD_STEPS)
    return TRUE;
  g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      "%s seems to be for another sensor: none of its %u steps sets the "
      "Mira220's sequencer. Set init-file to a Mira220 upload.",
      upload->name, upload->steps->len);
  return FALSE;
}

/* Starting, triggering, sleeping and the lamp are the driver's to do. */
static GstAmsUploadVerdict
judge_write (gpointer data, guint16 address, guint8 *value, GError **error)
{
  switch (address) {
    case MIRA220_IMAGER_STATE:
      *value = MIRA220_STATE_STOP_AT_ROW;
      return GST_AMS_UPLOAD_SEND;
    case MIRA220_IMAGER_RUN:
    case MIRA220_CMD_REQ_EXP:
    case MIRA220_CMD_REQ_FRAME:
    case MIRA220_POWER_MODE:
    case MIRA220_ULPS_CLOCK:
    case MIRA220_ULPS_DATA:
      return GST_AMS_UPLOAD_DROP;
    default:
      *value = mira220_keep_strobe_resting (data, address, *value);
      return mira220_otp_check_write (address, *value, error)
          ? GST_AMS_UPLOAD_SEND
          : GST_AMS_UPLOAD_REFUSE;
  }
}

static gboolean
initialize (Mira220 *self, GstAmsUpload *upload, GError **error)
{
  GstAmsBus *bus = self->bus;

  /* A chip that a kernel driver has set up may be streaming, and keeps both its
   * registers and its state until configure(). */
  gboolean inherited = bus->has_upload &&
      gst_ams_bus_read (bus, MIRA220_IMAGER_STATE) != MIRA220_STATE_AFTER_RESET;
  guint8 polarity = inherited ? gst_ams_bus_read (bus, MIRA220_ILLUM_POL)
                              : MIRA220_ILLUM_ACTIVE_HIGH;

  GST_AMS_INFO (bus->host, "Mira220 at %s: %s", bus->name,
      inherited ? "a kernel driver has set it up, so it is not reset"
                : "resetting it");
  polarity = gst_ams_upload_get_result (upload, MIRA220_ILLUM_POL, polarity);
  self->baseline.strobe_is_active_high =
      (polarity & MIRA220_ILLUM_ACTIVE_HIGH) != 0;
  self->baseline.has_row_length =
      inherited || gst_ams_upload_touches (upload, MIRA220_ROW_LENGTH);
  mira220_rest_strobe (self);

  /* A program that was killed may have left the PLL off. */
  gst_ams_bus_write (bus, MIRA220_POWER_MODE, MIRA220_POWER_CLOCKS);
  if (!inherited) {
    gst_ams_bus_write (bus, MIRA220_CMD_SOFT_RESET, 1);
    gst_ams_bus_delay (bus, RESET_TIME_US);
  }
  if (!wait_for_lock (bus, error))
    return FALSE;

  /* The sequencer may have taken no write while its clock was off. */
  mira220_rest_strobe (self);
  gst_ams_bus_write (bus, MIRA220_LDO_1, 0x02);
  gst_ams_bus_write (bus, MIRA220_LDO_2, 0x3B);
  mira220_otp_read (&self->otp, bus);
  if (upload)
    upload->revision = mira220_otp_get_kit_revision (&self->otp);

  if (!inherited || upload)
    gst_ams_bus_write (bus, MIRA220_IMAGER_STATE, MIRA220_STATE_STOP_AT_ROW);
  if (!inherited)
    mira220_write_defaults (bus);
  if (!gst_ams_bus_finish (bus, error) ||
      (upload &&
          !gst_ams_upload_send (upload, bus, judge_write, self, NULL, error)))
    return FALSE;

  if (upload && !gst_ams_upload_touches (upload, MIRA220_SLEW_RATE))
    GST_AMS_INFO (bus->host,
        "the upload lacks 0x402D=0x7B, which newer ones have against a "
        "defective line");

  /* Uploads hold typical values for some trims, so this chip's come last. */
  mira220_otp_restore (&self->otp, bus);
  mira220_baseline_read (&self->baseline, bus);
  self->data_rate_mbps = self->baseline.link.rate_mbps;
  return gst_ams_bus_finish (bus, error);
}

gboolean
mira220_power_up (Mira220 *self, GError **error)
{
  g_autoptr (GstAmsUpload) upload = NULL;

  return identify (self->bus, error) &&
      gst_ams_upload_load_for_bus (self->bus, &upload_need, &upload, error) &&
      (!upload || check_upload (upload, error)) &&
      initialize (self, upload, error);
}

void
mira220_sleep (Mira220 *self, Mira220SleepMode mode)
{
  if (mode == MIRA220_SLEEP_ULPS) {
    gst_ams_bus_write (self->bus, MIRA220_ULPS_CLOCK, 0x01);
    gst_ams_bus_write (self->bus, MIRA220_ULPS_DATA, 0x05);
  }
  gst_ams_bus_write (self->bus, MIRA220_POWER_MODE,
      MIRA220_POWER_CLOCKS |
          (mode == MIRA220_SLEEP_DEEP ? MIRA220_POWER_SLEEP
                                      : MIRA220_POWER_IDLE));
  self->asleep = TRUE;
  self->sleep_mode = mode;
}

gboolean
mira220_wake (Mira220 *self, GError **error)
{
  GstAmsBus *bus = self->bus;

  if (!self->asleep)
    return TRUE;
  self->asleep = FALSE;
  gst_ams_bus_write (bus, MIRA220_POWER_MODE, MIRA220_POWER_CLOCKS);
  if (self->sleep_mode == MIRA220_SLEEP_ULPS) {
    gst_ams_bus_write (bus, MIRA220_ULPS_CLOCK, 0x02);
    gst_ams_bus_write (bus, MIRA220_ULPS_CLOCK, 0);
    gst_ams_bus_write (bus, MIRA220_ULPS_DATA, 0x0A);
    gst_ams_bus_write (bus, MIRA220_ULPS_DATA, 0);
  }
  return wait_for_lock (bus, error);
}
