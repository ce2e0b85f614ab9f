/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "kernel-drivers.h"

#include "sensors/mira220/timing.h"
#include "sensors/smartsens/gain.h"

#include <string.h>

/* An index into all the steps. */
static gdouble
mira130_gain (gint index)
{
  return gst_ams_gain_table_get (&gst_ams_mira130_analogue_gains, index).gain;
}

/* Nominally 32nds, which the driver spreads over each coarse gain's steps. */
static gdouble
sc132gs_gain (gint control)
{
  static const struct {
    gint first;
    gint thousandths_per_step;
    guint8 coarse;
  } spans[] = { { 0x1D0, 14047, 0x3F }, { 0xE8, 7250, 0x2F },
    { 0x72, 3682, 0x27 }, { 0x3A, 1755, 0x23 }, { 0x20, 1000, 0x03 } };
  guint i = 0;
  gint step;

  control = MAX (control, 0x20);
  while (control < spans[i].first)
    i++;
  step = (control - spans[i].first) * 1000 / spans[i].thousandths_per_step;
  return gst_ams_gain_table_decode (&gst_ams_mira130_analogue_gains,
      spans[i].coarse, MIN (0x20 + step, 0x3F));
}

/* 16ths, of which five bits count. */
static gdouble
sc031gs_gain (gint control)
{
  guint dropped = MAX (g_bit_storage (control), 5) - 5;

  return (control >> dropped << dropped) / 16.0;
}

static gdouble
mira220_overlap (void)
{
  return mira220_rows_to_exposure (&(Mira220Timing){ MIRA220_USUAL_ROW }, 0);
}

#define MIRA220_LINE_TIME (MIRA220_USUAL_ROW / 38.4)

/* Rockchip's drivers write sixteenths of a line to 16 bits. */
#define ROCKCHIP_EXPOSURE_LIMIT 4095

/* From ams_rpi_kernel, which has a module of its own for the colour part. */
static const GstAmsKernelDriver first_drivers[] = {
  { "mira220", "mira220", .overlap = mira220_overlap, .is_mono = TRUE,
      .exposure_is_capped = TRUE },
  { "mira220color", "mira220", .overlap = mira220_overlap,
      .exposure_is_capped = TRUE },
  { "mira130", "mira130", .is_mono = TRUE, .gain = mira130_gain,
      .exposure_margin = 8, .exposure_is_capped = TRUE, .hflip_is_broken = TRUE,
      .test_pattern_is_broken = TRUE },
  { NULL },
};

static const GstAmsKernelDriver other_drivers[] = {
  { "mira220", "mira220", .overlap = mira220_overlap,
      .line_time = MIRA220_LINE_TIME },
  { "mira130", "mira130", .is_mono = TRUE, .exposure_margin = 8 },
  { "sc132gs", "mira130", .is_mono = TRUE, .gain = sc132gs_gain,
      .exposure_margin = 8, .exposure_limit = ROCKCHIP_EXPOSURE_LIMIT },
  { "sc031gs", "mira030", .is_mono = TRUE, .gain = sc031gs_gain,
      .exposure_margin = 6, .exposure_limit = ROCKCHIP_EXPOSURE_LIMIT },
  { NULL },
};

/* One driver serves the whole Jetson kit, and goes by the address. */
static const struct {
  guint address;
  GstAmsKernelDriver driver;
} jetson_drivers[] = {
  { 0x54, { "csg1k", "mira220", TRUE } },
  { 0x32, { "csg1k", "mira130", TRUE, TRUE } },
  { 0x30, { "csg1k", "mira030", TRUE, TRUE } },
  { 0x31, { "csg1k", NULL, TRUE } },
};

static const GstAmsKernelDriver unknown_driver = { "" };

static const GstAmsKernelDriver *
find_driver (const GstAmsKernelDriver *drivers, const gchar *name)
{
  for (; drivers->name; drivers++) {
    if (g_str_equal (drivers->name, name))
      return drivers;
  }
  return NULL;
}

static void
parse_address (const gchar *text, GstAmsKernelSensor *sensor)
{
  g_auto (GStrv) parts = g_strsplit (text, "-", 2);
  guint64 bus, address;

  if (g_strv_length (parts) == 2 &&
      g_ascii_string_to_unsigned (parts[0], 10, 0, G_MAXINT, &bus, NULL) &&
      g_ascii_string_to_unsigned (parts[1], 16, 1, 0x7F, &address, NULL)) {
    sensor->i2c_bus = bus;
    sensor->i2c_address = address;
  }
}

GstAmsKernelSensor
gst_ams_kernel_sensor_identify (const gchar *entity,
    gboolean has_register_controls)
{
  GstAmsKernelSensor sensor = { .i2c_bus = -1 };
  g_auto (GStrv) words = g_strsplit (entity ? entity : "", " ", 2);
  const gchar *name = words[0] ? words[0] : "";

  if (words[0] && words[1])
    parse_address (words[1], &sensor);

  /* Rockchip puts the module's number and side in front. */
  if (strrchr (name, '_'))
    name = strrchr (name, '_') + 1;

  if (has_register_controls)
    sensor.driver = find_driver (first_drivers, name);
  if (!sensor.driver)
    sensor.driver = find_driver (other_drivers, name);
  for (guint i = 0; i < G_N_ELEMENTS (jetson_drivers); i++) {
    if (g_str_equal (name, jetson_drivers[i].driver.name) &&
        sensor.i2c_address == jetson_drivers[i].address)
      sensor.driver = &jetson_drivers[i].driver;
  }

  sensor.is_known = sensor.driver != NULL;
  if (!sensor.is_known)
    sensor.driver = &unknown_driver;
  return sensor;
}
