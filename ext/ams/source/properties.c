/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "properties.h"

#include <gst/base/gstbasesrc.h>
#include <gst/rawsensor/gstrawdamage.h>
#include <gst/rawsensor/gstrawenum.h>

#define DEFAULT_TIMEOUT_MS 3000
#define DEFAULT_TARGET 0.4
#define DEFAULT_MAX_GAIN 16.0
#define EXPOSURE_FLAGS (GST_AMS_PARAM_OWN | GST_PARAM_CONTROLLABLE)

GPtrArray *
gst_ams_properties_new_exposure (const GstAmsExposure *min,
    const GstAmsExposure *max)
{
  GPtrArray *pspecs = g_ptr_array_new ();

  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_exposure_time.name, "Exposure time",
          "Exposure time in microseconds, limited by the frame rate. Setting "
          "it turns ae-enable off; reading gives the value really applied",
          min->time_us, max->time_us, GST_AMS_DEFAULT_EXPOSURE_US,
          EXPOSURE_FLAGS));
  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_analogue_gain.name, "Analogue gain",
          "Analogue gain as a linear factor. Setting it turns ae-enable off; "
          "reading gives the step really applied",
          min->analogue_gain, max->analogue_gain, 1, EXPOSURE_FLAGS));
  if (max->digital_gain > min->digital_gain)
    g_ptr_array_add (pspecs,
        g_param_spec_double (setting_digital_gain.name, "Digital gain",
            "On-chip digital gain as a linear factor. Setting it turns "
            "ae-enable off; reading gives the step really applied",
            min->digital_gain, max->digital_gain, 1, EXPOSURE_FLAGS));
  return pspecs;
}

static void
add_region (GPtrArray *pspecs, const gchar *name, const gchar *nick,
    const gchar *blurb)
{
  g_ptr_array_add (pspecs,
      g_param_spec_uint (name, nick, blurb, 0, GST_RAW_MAX_SIZE, 0,
          GST_AMS_PARAM_OWN));
}

static void
add_auto_exposure (GPtrArray *pspecs)
{
  static const GEnumValue flicker[] = { { 0, "Any exposure time", "off" },
    { 50, "Multiples of 10 ms, for 50 Hz mains", "50hz" },
    { 60, "Multiples of 8.33 ms, for 60 Hz mains", "60hz" }, { 0 } };

  g_ptr_array_add (pspecs,
      g_param_spec_boolean (setting_ae_enable.name, "Auto exposure",
          "Adjust the exposure time, and then the gain, to reach ae-target",
          TRUE, GST_AMS_PARAM_OWN));
  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_ae_target.name, "Auto exposure target",
          "Mean brightness to aim for, as a fraction of the range from black "
          "to white",
          0.01, 0.95, DEFAULT_TARGET, EXPOSURE_FLAGS));
  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_ae_min_exposure_time.name,
          "Shortest auto exposure",
          "Shortest exposure time that auto exposure may choose, in "
          "microseconds",
          0, G_MAXINT32, 0, GST_AMS_PARAM_OWN));
  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_ae_max_exposure_time.name,
          "Longest auto exposure",
          "Longest exposure time that auto exposure may choose, in "
          "microseconds (0 = what the frame rate allows)",
          0, G_MAXINT32, 0, GST_AMS_PARAM_OWN));
  g_ptr_array_add (pspecs,
      g_param_spec_double (setting_ae_max_gain.name,
          "Highest auto exposure gain",
          "Highest gain that auto exposure may choose, analogue times digital, "
          "as a linear factor. A gain that the datasheet does not document, as "
          "the Mira220's, is used only once this is set",
          1, 1024, DEFAULT_MAX_GAIN, GST_AMS_PARAM_OWN));
  g_ptr_array_add (pspecs,
      g_param_spec_enum (setting_ae_flicker.name, "Flicker avoidance",
          "Keep long exposures to whole periods of mains-powered lamps",
          gst_raw_enum_type ("GstAmsAeFlicker", flicker), 0,
          GST_AMS_PARAM_OWN));
  add_region (pspecs, setting_ae_region_x.name, "Metering region x",
      "First column that auto exposure measures, in pixels of the frame");
  add_region (pspecs, setting_ae_region_y.name, "Metering region y",
      "First row that auto exposure measures, in pixels of the frame");
  add_region (pspecs, setting_ae_region_width.name, "Metering region width",
      "Width of what auto exposure measures, in pixels (0 = to the right "
      "edge)");
  add_region (pspecs, setting_ae_region_height.name, "Metering region height",
      "Height of what auto exposure measures, in pixels (0 = to the bottom)");
}

GPtrArray *
gst_ams_properties_new_common (void)
{
  GPtrArray *pspecs = g_ptr_array_new ();
  GParamSpec *capture_error = gst_raw_damage_param_spec_capture_error ();

  g_ptr_array_add (pspecs,
      g_param_spec_string (setting_device.name, "Device",
          "Where the sensor is: /dev/videoN, /dev/spidevB.C, /dev/ttyACMN, "
          "usb:teensy[:SERIAL], usb:VID:PID, a FIFO or character device that "
          "delivers wire bytes, or emulator[:OPTIONS] (unset = find the "
          "sensor)",
          NULL, GST_AMS_PARAM_OPEN));
  g_ptr_array_add (pspecs,
      g_param_spec_string (setting_init_file.name, "Register upload",
          "File of register writes to start from, such as the vendor's base "
          "upload or a register-log",
          NULL, GST_AMS_PARAM_OPEN));
  g_ptr_array_add (pspecs,
      g_param_spec_string (setting_register_log.name, "Register log",
          "File that gets every register write, in a form that init-file reads",
          NULL, GST_AMS_PARAM_OPEN));
  g_ptr_array_add (pspecs,
      g_param_spec_uint (setting_timeout.name, "Timeout",
          "How late a frame may be before that is an error, in milliseconds "
          "(0 = wait for ever). It does not apply while waiting for a trigger",
          0, G_MAXINT, DEFAULT_TIMEOUT_MS, GST_AMS_PARAM_OWN));
  g_ptr_array_add (pspecs,
      g_param_spec_boolean (setting_reconnect.name, "Reconnect",
          "When a running sensor is unplugged or times out, wait for it, set "
          "it up again and go on with a discontinuity",
          FALSE, GST_AMS_PARAM_OWN));
  capture_error->flags |= GST_AMS_PARAM_OWN;
  g_ptr_array_add (pspecs, capture_error);
  g_ptr_array_add (pspecs, gst_raw_damage_param_spec_stats ());
  g_ptr_array_add (pspecs,
      g_param_spec_string (setting_cycle.name, "Cycle",
          "Settings that repeat frame by frame, such as "
          "\"strobe=true;strobe=false\". Up to 64 steps are separated by ';', "
          "and a step's property=value pairs by ','. A step may set "
          "exposure-time, analogue-gain, digital-gain, strobe and context",
          NULL, GST_AMS_PARAM_RESTART));
  add_auto_exposure (pspecs);
  return pspecs;
}

/* A preset holds the sensor's settings, and not which device they are for.
 * ae-enable comes last, as loading an exposure turns it off. */
gchar **
gst_ams_properties_list_for_preset (GObjectClass *klass)
{
  const gchar *const left_out[] = { setting_ae_enable.name, setting_device.name,
    setting_i2c_device.name, setting_i2c_address.name, setting_power_gpio.name,
    setting_trigger_gpio.name, setting_register_log.name, NULL };
  GPtrArray *names = g_ptr_array_new ();
  guint n_pspecs;
  g_autofree GParamSpec **pspecs =
      g_object_class_list_properties (klass, &n_pspecs);

  for (guint i = 0; i < n_pspecs; i++) {
    if (!g_type_is_a (GST_TYPE_BASE_SRC, pspecs[i]->owner_type) &&
        (pspecs[i]->flags & G_PARAM_WRITABLE) &&
        !g_strv_contains (left_out, pspecs[i]->name))
      g_ptr_array_add (names, g_strdup (pspecs[i]->name));
  }
  g_ptr_array_add (names, g_strdup (setting_ae_enable.name));
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}
