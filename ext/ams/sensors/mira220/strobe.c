/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's ILLUM_TRIGGER pin (datasheet 8.5.1), which may drive a laser.
 *
 * A reset and the vendor's uploads enable it. Between pulses it has its idle
 * level whatever the polarity, so that level always follows the polarity here.
 */

#include "config.h"

#include "driver-private.h"
#include "setting-keys.h"

static gboolean
is_active_high (Mira220 *self)
{
  gint polarity = mira220_setting (self, &setting_strobe_polarity);

  return polarity == MIRA220_AUTO ? self->baseline.strobe_is_active_high
                                  : polarity;
}

guint8
mira220_keep_strobe_resting (Mira220 *self, guint16 address, guint8 value)
{
  switch (address) {
    case MIRA220_ILLUM_EN:
      return 0;
    case MIRA220_ILLUM_POL:
      return is_active_high (self) ? value | MIRA220_ILLUM_ACTIVE_HIGH
                                   : value & ~MIRA220_ILLUM_ACTIVE_HIGH;
    case MIRA220_ILLUM_IDLE:
      return is_active_high (self) ? value & ~MIRA220_ILLUM_IDLE_HIGH
                                   : value | MIRA220_ILLUM_IDLE_HIGH;
    default:
      return value;
  }
}

static void
write_resting (Mira220 *self, guint16 address)
{
  gst_ams_bus_write (self->bus, address,
      mira220_keep_strobe_resting (self, address,
          gst_ams_bus_read (self->bus, address)));
}

void
mira220_rest_strobe (Mira220 *self)
{
  write_resting (self, MIRA220_ILLUM_IDLE);
  gst_ams_bus_write (self->bus, MIRA220_ILLUM_EN, 0);
  write_resting (self, MIRA220_ILLUM_POL);
  self->strobe = FALSE;
}

void
mira220_write_strobe_shape (Mira220 *self)
{
  gdouble delay_us =
      gst_ams_settings_get_double (self->settings, &setting_strobe_delay);
  guint8 early =
      mira220_baseline_get (&self->baseline, MIRA220_ILLUM_DELAY_SIGN);

  if (delay_us < 0 && self->trigger_mode != MIRA220_TRIGGER_OFF) {
    gst_ams_host_warn (self->sensor.host,
        "A triggered Mira220 cannot fire its strobe before the exposure, and "
        "fires it as much after. Set strobe-delay to 0 or more.");
  }
  write_resting (self, MIRA220_ILLUM_IDLE);
  write_resting (self, MIRA220_ILLUM_POL);
  mira220_write_time (self, &setting_strobe_delay, MIRA220_ILLUM_DELAY);
  gst_ams_bus_write (self->bus, MIRA220_ILLUM_DELAY_SIGN,
      delay_us == 0 ? early : delay_us < 0);
  mira220_write_time (self, &setting_strobe_duration, MIRA220_ILLUM_WIDTH);
}

void
mira220_write_strobe_enable (Mira220 *self)
{
  self->strobe = mira220_setting (self, &setting_strobe);
  gst_ams_bus_write (self->bus, MIRA220_ILLUM_EN, self->strobe);
}
