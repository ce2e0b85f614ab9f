/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Mira220's windows and flips (datasheet 8.2.3 and 8.2.4), and the power
 * that narrow windows save (8.5.7.2). */

#include "config.h"

#include "driver-private.h"
#include "setting-keys.h"

#include <string.h>

#define CENTRE (MIRA220_WIDTH / 2)
#define ROW_FIELD_BITS 11

static const struct {
  const GstAmsIntSetting *offset_x, *offset_y;
  const GstAmsStringSetting *windows;
  guint16 hstart, hsize, vstart, vsize, hflip;
} contexts[MIRA220_N_CONTEXTS] = {
  { &setting_offset_x, &setting_offset_y, &setting_windows, MIRA220_HSTART,
      MIRA220_HSIZE, MIRA220_VSTART, MIRA220_VSIZE, MIRA220_HFLIP },
  { &setting_context_b_offset_x, &setting_context_b_offset_y,
      &setting_context_b_windows, MIRA220_HSTART_B, MIRA220_HSIZE_B,
      MIRA220_VSTART_B, MIRA220_VSIZE_B, MIRA220_HFLIP_B },
};

#define FAIL(error, ...) \
  (g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS, \
       __VA_ARGS__), \
      FALSE)

static gboolean
parse_window (const gchar *text, guint *y, guint *height)
{
  g_auto (GStrv) parts = g_strsplit (text, ":", -1);
  guint64 first, rows;

  if (g_strv_length (parts) != 2 ||
      !g_ascii_string_to_unsigned (g_strstrip (parts[0]), 10, 0, G_MAXUINT16,
          &first, NULL) ||
      !g_ascii_string_to_unsigned (g_strstrip (parts[1]), 10, 1, G_MAXUINT16,
          &rows, NULL))
    return FALSE;
  *y = first;
  *height = rows;
  return TRUE;
}

static gboolean
parse_windows (const gchar *name, const gchar *text, Mira220Region *region,
    GError **error)
{
  g_auto (GStrv) parts = g_strsplit (text, ",", -1);

  memset (region->windows, 0, sizeof (region->windows));
  for (guint i = 0; parts[i]; i++) {
    guint y, height;

    if (i == MIRA220_MAX_WINDOWS || !parse_window (parts[i], &y, &height)) {
      return FAIL (error,
          "%s=%s is not a list of windows. Give up to three, each as "
          "FIRST-ROW:ROWS, such as 0:100,650:100.",
          name, text);
    }
    if (y + height > MIRA220_HEIGHT) {
      return FAIL (error,
          "%s=%s leaves the Mira220's %d rows. Move or shorten window %u.",
          name, text, MIRA220_HEIGHT, i + 1);
    }
    for (guint j = 0; j < i; j++) {
      if (y < region->windows[j].y + region->windows[j].height &&
          region->windows[j].y < y + height) {
        return FAIL (error, "In %s=%s, windows %u and %u overlap. Part them.",
            name, text, j + 1, i + 1);
      }
    }
    region->windows[i].y = y;
    region->windows[i].height = height;
  }
  return TRUE;
}

static guint
total_height (const Mira220Region *region)
{
  guint height = 0;

  for (guint i = 0; i < MIRA220_MAX_WINDOWS; i++)
    height += region->windows[i].height;
  return height;
}

guint
mira220_get_windows_height (Mira220 *self)
{
  const gchar *text =
      gst_ams_settings_get_string (self->settings, &setting_windows);
  Mira220Region region;

  if (!text || !parse_windows (setting_windows.name, text, &region, NULL))
    return 0;
  return total_height (&region);
}

/* These two leave `region` as it is where the context's settings are unset. */
static gboolean
place_columns (Mira220 *self, guint context, Mira220Region *region,
    GError **error)
{
  const gchar *name = contexts[context].offset_x->name;
  gint x = mira220_setting (self, contexts[context].offset_x);
  gint first = MAX (CENTRE + 2 - (gint) region->width, 0);
  gint last = MIN (CENTRE - 2, MIRA220_WIDTH - (gint) region->width);

  if (x < 0)
    return TRUE;
  if (x % 2 || x < first || x > last) {
    return FAIL (error,
        "%s=%d is not possible at a width of %u: the Mira220's window must lie "
        "around the middle of its %d columns. Give an even offset from %d to "
        "%d, or -1.",
        name, x, region->width, MIRA220_WIDTH, first, last);
  }
  region->x = x;
  return TRUE;
}

static gboolean
place_rows (Mira220 *self, guint context, guint height, Mira220Region *region,
    GError **error)
{
  const gchar *name = contexts[context].windows->name;
  const gchar *text =
      gst_ams_settings_get_string (self->settings, contexts[context].windows);
  gint y = mira220_setting (self, contexts[context].offset_y);

  if (text && y >= 0) {
    return FAIL (error, "%s and %s both place the rows. Set only one.", name,
        contexts[context].offset_y->name);
  }
  if (text) {
    if (!parse_windows (name, text, region, error))
      return FALSE;
    if (total_height (region) != height) {
      return FAIL (error,
          "%s=%s has %u rows, but the frame has %u. Make them agree.", name,
          text, total_height (region), height);
    }
  } else if (y >= 0) {
    if (y + height > MIRA220_HEIGHT) {
      return FAIL (error,
          "%s=%d puts a height of %u outside the Mira220's %d rows. Give at "
          "most %u, or a smaller height.",
          contexts[context].offset_y->name, y, height, MIRA220_HEIGHT,
          MIRA220_HEIGHT - height);
    }
    memset (region->windows, 0, sizeof (region->windows));
    region->windows[0].y = y;
    region->windows[0].height = height;
  }
  return TRUE;
}

/* The mosaic that one window has on its own. */
static GstRawInfo
window_mosaic (const GstRawInfo *array, const Mira220Region *region, guint i)
{
  GstRawInfo info = *array;

  info.width = region->width;
  info.height = region->windows[i].height;
  gst_raw_info_offset_mosaic (&info, region->x, region->windows[i].y);
  gst_raw_info_flip_mosaic (&info, region->hflip, region->vflip);
  return info;
}

static gboolean
keeps_mosaic (const GstRawInfo *array, const Mira220Region *region,
    const GstRawInfo *frame)
{
  guint row = 0;

  for (guint i = 0; i < MIRA220_MAX_WINDOWS; i++) {
    GstRawInfo own = window_mosaic (array, region, i);

    for (guint y = 0; y < MIN (own.height, 4); y++) {
      for (guint x = 0; x < 4; x++) {
        if (gst_raw_info_color_at (&own, x, y) !=
            gst_raw_info_color_at (frame, x, row + y))
          return FALSE;
      }
    }
    row += own.height;
  }
  return TRUE;
}

static gboolean
plan_mosaic (Mira220 *self, GstRawInfo *info,
    const Mira220Region regions[MIRA220_N_CONTEXTS], GError **error)
{
  static const GstRawMosaic mosaics[] = {
    [MIRA220_VARIANT_UNKNOWN] = GST_RAW_MOSAIC_MONO,
    [MIRA220_VARIANT_MONO] = GST_RAW_MOSAIC_MONO,
    [MIRA220_VARIANT_RGB] = GST_RAW_MOSAIC_GRBG,
    [MIRA220_VARIANT_RGBIR] = GST_RAW_MOSAIC_RGBIR,
  };
  GstRawInfo array = *info;
  GstRawInfo frame;

  if (!gst_ams_sensor_choose_mosaic (&self->sensor, mosaics[self->otp.variant],
          &array, error))
    return FALSE;
  frame = window_mosaic (&array, &regions[0], 0);
  frame.height = info->height;

  if (!keeps_mosaic (&array, &regions[0], &frame)) {
    return FAIL (error,
        "The windows break the colour pattern where they meet. Make their "
        "first rows and their heights multiples of %u.",
        gst_raw_info_period (&frame));
  }
  if (!keeps_mosaic (&array, &regions[1], &frame)) {
    return FAIL (error,
        "Context B would have another colour pattern than context A, and caps "
        "have only one. Move it by multiples of %u, and mirror both alike.",
        gst_raw_info_period (&frame));
  }
  *info = frame;
  return TRUE;
}

gboolean
mira220_plan_regions (Mira220 *self, GstRawInfo *info,
    Mira220Region regions[MIRA220_N_CONTEXTS], GError **error)
{
  gint hflip_b = mira220_setting (self, &setting_context_b_hflip);
  Mira220Region region = {
    .x = (MIRA220_WIDTH - info->width) / 2,
    .width = info->width,
    .windows = { { (MIRA220_HEIGHT - info->height) / 4 * 2, info->height } },
    .hflip = mira220_setting (self, &setting_hflip),
    .vflip = mira220_setting (self, &setting_vflip),
  };

  /* Context B starts from what context A came to. */
  for (guint context = 0; context < MIRA220_N_CONTEXTS; context++) {
    if (!place_columns (self, context, &region, error) ||
        !place_rows (self, context, info->height, &region, error))
      return FALSE;
    regions[context] = region;
  }
  if (hflip_b != MIRA220_AUTO)
    regions[1].hflip = hflip_b;
  return plan_mosaic (self, info, regions, error);
}

static void
write_region (GstAmsBus *bus, guint context, const Mira220Region *region)
{
  guint64 starts = 0, sizes = 0;

  for (guint i = 0; i < MIRA220_MAX_WINDOWS; i++) {
    starts |= (guint64) region->windows[i].y << (i * ROW_FIELD_BITS);
    sizes |= (guint64) region->windows[i].height << (i * ROW_FIELD_BITS);
  }
  mira220_write (bus, contexts[context].vsize, 5, sizes);
  mira220_write (bus, contexts[context].vstart, 5, starts);
  mira220_write (bus, contexts[context].hsize, 2, region->width / 2);
  mira220_write (bus, contexts[context].hstart, 2, region->x / 2);
  gst_ams_bus_write (bus, contexts[context].hflip, region->hflip);
}

/* Table 38, by what its bits stand for: the columns that row noise correction
 * measures, those outside the middle 1280, and those outside the middle 640.
 * Black sun protection is switched by the same bits. */
static void
write_readout_power (Mira220 *self, guint span)
{
  enum {
    BEYOND_640 = 0x2,
    BEYOND_1280 = 0x4,
    REFERENCE = 0x8,
    ALL = 0xF
  };
  const Mira220Baseline *baseline = &self->baseline;
  gint protection = mira220_setting (self, &setting_black_sun_protection);
  guint8 unused = 0;

  if (protection == MIRA220_AUTO)
    protection = (mira220_baseline_get (baseline, MIRA220_BSP) & ALL) != ALL;
  if (mira220_setting (self, &setting_readout_power_saving)) {
    unused |= span <= 640 ? BEYOND_640 : 0;
    unused |= span <= 1280 ? BEYOND_1280 : 0;
    unused |=
        mira220_get_field (self, &setting_row_noise_correction) ? 0 : REFERENCE;
  }
  gst_ams_bus_write (self->bus, MIRA220_BSP,
      protection ? REFERENCE | unused : ALL);
  gst_ams_bus_write (self->bus, MIRA220_READOUT_OFF, unused << 4 | unused);
  gst_ams_bus_write (self->bus, MIRA220_READOUT_ON,
      (mira220_baseline_get (baseline, MIRA220_READOUT_ON) | ALL) & ~unused);
}

void
mira220_write_regions (Mira220 *self,
    const Mira220Region regions[MIRA220_N_CONTEXTS])
{
  guint reach = 0;

  for (guint context = 0; context < MIRA220_N_CONTEXTS; context++) {
    const Mira220Region *region = &regions[context];

    write_region (self->bus, context, region);
    self->regions[context] = *region;
    reach = MAX (reach, CENTRE - region->x);
    reach = MAX (reach, region->x + region->width - CENTRE);
  }
  mira220_write (self->bus, MIRA220_MIPI_HSIZE, 2, regions[0].width);
  gst_ams_bus_write (self->bus, MIRA220_VFLIP, regions[0].vflip);
  write_readout_power (self, 2 * reach);
  self->regions_are_known = TRUE;

  if (2 * reach > regions[0].width) {
    gst_ams_host_warn (self->sensor.host,
        "The window is off the centre, and the Mira220's datasheet lists only "
        "centred ones. If the picture is wrong, leave offset-x at -1.");
  }
}

void
mira220_get_geometry (Mira220 *self, GstRawSensorValues *values)
{
  const Mira220Region *region = &self->regions[self->context];

  GST_RAW_SENSOR_SET (values, BINNING, binning, 1);
  if (!self->regions_are_known)
    return;
  GST_RAW_SENSOR_SET (values, HFLIP, hflip, region->hflip);
  GST_RAW_SENSOR_SET (values, VFLIP, vflip, region->vflip);
  GST_RAW_SENSOR_SET (values, OFFSET_X, offset_x, region->x);
  /* No one offset places the rows of several windows. */
  if (region->windows[1].height == 0)
    GST_RAW_SENSOR_SET (values, OFFSET_Y, offset_y, region->windows[0].y);
}

static gboolean
is_within (guint address, guint first, guint n_bytes)
{
  return address >= first && address < first + n_bytes;
}

gboolean
mira220_is_geometry_register (guint16 address)
{
  for (guint i = 0; i < MIRA220_N_CONTEXTS; i++) {
    if (is_within (address, contexts[i].hstart, 2) ||
        is_within (address, contexts[i].hsize, 2) ||
        is_within (address, contexts[i].vstart, 5) ||
        is_within (address, contexts[i].vsize, 5) ||
        address == contexts[i].hflip)
      return TRUE;
  }
  return address == MIRA220_VFLIP;
}
