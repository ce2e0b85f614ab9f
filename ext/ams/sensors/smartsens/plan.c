/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the upload, the settings and the caps to a window and a timing. Nothing
 * here touches the chip. */

#include "config.h"

#include "driver.h"
#include "setting-keys.h"

#define MIN_SIZE 16
#define HEIGHT_STEP 2

/* Two lanes need an even number of bytes in a row, at 10 bits too. */
#define WIDTH_STEP 8

/* A trigger starts each frame, so the length only has to allow the exposure. */
#define TRIGGERED_FRAME_LENGTH 0x3FFF

gboolean
gst_ams_smartsens_refuse (GError **error, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error,
      g_error_new_valist (GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
          format, args));
  va_end (args);
  return FALSE;
}

gboolean
gst_ams_smartsens_get_switch (GstAmsSmartsens *self,
    const GstAmsIntSetting *key, guint16 address, guint8 mask, guint8 on_bits)
{
  if (gst_ams_settings_get_int (self->settings, key))
    return TRUE;
  return !gst_ams_settings_is_set (self->settings, key) &&
      gst_ams_registers_was_uploaded (self->registers, address) &&
      (gst_ams_registers_get_initial (self->registers, address, 1) & mask) ==
      on_bits;
}

static guint
get_binning (GstAmsSmartsens *self, gboolean initial)
{
  return self->chip->get_binning ? self->chip->get_binning (self, initial) : 1;
}

static GstAmsSmartsensPlan
get_initial_plan (GstAmsSmartsens *self)
{
  GstAmsRegisters *registers = self->registers;

  return (GstAmsSmartsensPlan){
    .size = { gst_ams_registers_get_initial (registers, SMARTSENS_WIDTH, 2),
        gst_ams_registers_get_initial (registers, SMARTSENS_HEIGHT, 2) },
    .depth =
        gst_ams_registers_get_initial (registers, SMARTSENS_MIPI_DEPTH, 1) &
        0x0F,
    .lanes =
        (gst_ams_registers_get_initial (registers, SMARTSENS_LANES, 1) >> 5) +
        1,
    .binning = get_binning (self, TRUE),
    .line = { self->upload_clock_hz > 0 ? self->upload_clock_hz
                                        : self->chip->clocks[0].clock_hz,
        gst_ams_registers_get_initial (registers, SMARTSENS_LINE_LENGTH, 2) },
    .frame_length_lines =
        gst_ams_registers_get_initial (registers, SMARTSENS_FRAME_LENGTH, 2),
  };
}

static gboolean
is_depth (guint depth)
{
  return depth == 8 || depth == 10 || depth == 12;
}

static gboolean
is_lane_count (GstAmsSmartsens *self, guint lanes)
{
  return lanes <= self->chip->max_lanes && (lanes & (lanes - 1)) == 0;
}

gboolean
gst_ams_smartsens_read_plan (GstAmsSmartsens *self, GError **error)
{
  guint pll =
      gst_ams_registers_get_initial (self->registers, SMARTSENS_SYSTEM_PLL, 2);
  GstAmsSmartsensPlan *plan = &self->plan;

  for (const GstAmsKnownClock *known = self->chip->clocks; known->clock_hz;
       known++)
    if (known->pll == pll)
      self->upload_clock_hz = known->clock_hz;

  GST_AMS_INFO (self->sensor.host, "system PLL 0x%04X: %s", pll,
      self->upload_clock_hz > 0 ? "its line clock is known"
                                : "not a known setting");
  *plan = get_initial_plan (self);
  if (is_depth (plan->depth) && is_lane_count (self, plan->lanes) &&
      plan->line.length_cycles > 0 &&
      plan->frame_length_lines > self->chip->exposure_margin_lines)
    return TRUE;
  return gst_ams_smartsens_refuse (error,
      "The %s is set up for %u bits on %u lanes, with lines of %u clocks and "
      "frames of %u lines, which cannot work. Set init-file to an upload for "
      "this sensor.",
      self->chip->title, plan->depth, plan->lanes, plan->line.length_cycles,
      plan->frame_length_lines);
}

/* The vendor's binned mode is 544 wide, and so takes in some of the border. */
static GstAmsSize
get_full_size (GstAmsSmartsens *self, guint binning)
{
  return (GstAmsSize){ GST_ROUND_UP_N (self->chip->array.width / binning,
                           WIDTH_STEP),
    self->chip->array.height / binning };
}

static gboolean
size_fits (GstAmsSize size, GstAmsSize full)
{
  return size.width >= MIN_SIZE && size.width <= full.width &&
      size.width % WIDTH_STEP == 0 && size.height >= MIN_SIZE &&
      size.height <= full.height && size.height % HEIGHT_STEP == 0;
}

static gboolean
sizes_equal (GstAmsSize a, GstAmsSize b)
{
  return a.width == b.width && a.height == b.height;
}

/* The largest size along one axis that its offset leaves room for. */
static guint
get_room (GstAmsSmartsens *self, const GstAmsIntSetting *offset_key,
    guint array, guint full, guint step)
{
  gint offset = gst_ams_settings_get_int (self->settings, offset_key);

  if (offset <= 0)
    return full;
  return MAX ((array - offset) / get_binning (self, FALSE) / step * step,
      MIN_SIZE);
}

void
gst_ams_smartsens_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits)
{
  GstAmsSmartsens *self = (GstAmsSmartsens *) sensor;
  GstAmsSmartsensPlan initial = get_initial_plan (self);
  guint binning = get_binning (self, FALSE);
  GstAmsSize full = get_full_size (self, binning);
  guint n_depths = 1;

  *limits = (GstAmsLimits){
    .depths = { initial.depth },
    .min = { MIN_SIZE, MIN_SIZE },
    .max = { get_room (self, &setting_offset_x, self->chip->array.width,
                 full.width, WIDTH_STEP),
        get_room (self, &setting_offset_y, self->chip->array.height,
            full.height, HEIGHT_STEP) },
    .step = { WIDTH_STEP, HEIGHT_STEP },
  };
  for (guint depth = 12; depth >= 8; depth -= 2)
    if (depth != initial.depth)
      limits->depths[n_depths++] = depth;

  if (binning == initial.binning && size_fits (initial.size, full) &&
      !sizes_equal (initial.size, full))
    limits->sizes[limits->n_sizes++] = initial.size;
  limits->sizes[limits->n_sizes++] = full;
}

/* The chip crops after it has flipped, and counts binned pixels from the outer
 * edge of the border. */
static gboolean
place_window (GstAmsSmartsens *self, const GstAmsIntSetting *key, gint room,
    guint border, gboolean flipped, guint binning, guint *start, GError **error)
{
  gint offset = gst_ams_settings_get_int (self->settings, key);

  if (offset > MAX (room, 0))
    return gst_ams_smartsens_refuse (error,
        "%s=%d puts the window outside the pixel array. At this size it may be "
        "%d at most: lower it, or ask for a smaller size in the caps.",
        key->name, offset, MAX (room, 0));
  if (offset > 0 && offset % binning != 0)
    return gst_ams_smartsens_refuse (error,
        "%s=%d is odd. With binning it must be even.", key->name, offset);
  if (offset < 0)
    offset = room / 2;
  *start = ((gint) border + (flipped ? room - offset : offset)) / binning;
  return TRUE;
}

/* place_window() backwards, along one axis. Below 0 in the border. */
static gint
find_offset (gint area_start, gint area_size, gint start, gint size,
    gboolean flipped, gint border)
{
  return area_start + (flipped ? area_size - size - start : start) - border;
}

void
gst_ams_smartsens_get_geometry (GstAmsSmartsens *self,
    GstRawSensorValues *values)
{
  const GstAmsSmartsensChip *chip = self->chip;
  GstAmsRegisters *registers = self->registers;
  guint binning = self->plan.binning;
  guint flips = gst_ams_registers_get (registers, SMARTSENS_FLIPS, 1);
  gboolean hflip = (flips & SMARTSENS_MIRROR_BITS) != 0;
  gboolean vflip = (flips & SMARTSENS_FLIP_BITS) != 0;
  GstAmsSmartsensArea area = { 0, 0, chip->array.width + 2 * chip->border.width,
    chip->array.height + 2 * chip->border.height };
  gint x, y;

  GST_RAW_SENSOR_SET (values, BINNING, binning, binning);
  /* Each flip has two bits, and one alone has no documented meaning. */
  if ((hflip && ~flips & SMARTSENS_MIRROR_BITS) ||
      (vflip && ~flips & SMARTSENS_FLIP_BITS))
    return;
  GST_RAW_SENSOR_SET (values, HFLIP, hflip, hflip);
  GST_RAW_SENSOR_SET (values, VFLIP, vflip, vflip);

  if (chip->get_read_area)
    chip->get_read_area (self, &area);
  x = find_offset (area.x, area.width,
      binning * gst_ams_registers_get (registers, SMARTSENS_X, 2),
      binning * self->plan.size.width, hflip, chip->border.width);
  y = find_offset (area.y, area.height,
      binning * gst_ams_registers_get (registers, SMARTSENS_Y, 2),
      binning * self->plan.size.height, vflip, chip->border.height);
  if (x >= 0)
    GST_RAW_SENSOR_SET (values, OFFSET_X, offset_x, x);
  if (y >= 0)
    GST_RAW_SENSOR_SET (values, OFFSET_Y, offset_y, y);
}

static gboolean
plan_window (GstAmsSmartsens *self, const GstAmsSmartsensPlan *initial,
    GstAmsSmartsensPlan *plan, GError **error)
{
  const GstAmsSmartsensChip *chip = self->chip;
  GstAmsSize full = get_full_size (self, plan->binning);
  guint flips = gst_ams_smartsens_get_flip_bits (plan);
  guint upload_flips =
      gst_ams_registers_was_uploaded (self->registers, SMARTSENS_FLIPS)
      ? gst_ams_registers_get_initial (self->registers, SMARTSENS_FLIPS, 1)
      : 0;

  if (!size_fits (plan->size, full))
    return gst_ams_smartsens_refuse (error,
        "The %s cannot give %ux%u. Ask for %dx%d to %ux%u, with a width that "
        "is a multiple of %d and an even height.",
        chip->title, plan->size.width, plan->size.height, MIN_SIZE, MIN_SIZE,
        full.width, full.height, WIDTH_STEP);

  plan->window_as_uploaded = sizes_equal (plan->size, initial->size) &&
      plan->binning == initial->binning &&
      flips == (upload_flips & (SMARTSENS_MIRROR_BITS | SMARTSENS_FLIP_BITS)) &&
      gst_ams_settings_get_int (self->settings, &setting_offset_x) < 0 &&
      gst_ams_settings_get_int (self->settings, &setting_offset_y) < 0;

  return place_window (self, &setting_offset_x,
             (gint) chip->array.width -
                 (gint) (plan->size.width * plan->binning),
             chip->border.width, plan->hflip, plan->binning, &plan->x, error) &&
      place_window (self, &setting_offset_y,
          (gint) chip->array.height -
              (gint) (plan->size.height * plan->binning),
          chip->border.height, plan->vflip, plan->binning, &plan->y, error);
}

static gboolean
plan_lanes (GstAmsSmartsens *self, const GstAmsSmartsensPlan *initial,
    GstAmsSmartsensPlan *plan, GError **error)
{
  plan->lanes = gst_ams_settings_get_int (self->settings, &setting_lanes);
  if (plan->lanes == 0)
    plan->lanes = self->bus->has_upload ||
            gst_ams_registers_was_uploaded (self->registers, SMARTSENS_LANES)
        ? initial->lanes
        : 2;
  if (is_lane_count (self, plan->lanes))
    return TRUE;
  return gst_ams_smartsens_refuse (error,
      "The %s cannot use %u lanes. Set lanes to %s.", self->chip->title,
      plan->lanes, self->chip->max_lanes == 4 ? "1, 2 or 4" : "1 or 2");
}

/* The upload fixes the rate of a lane. With more bits to send on each, a line
 * must last longer in proportion. */
static guint
fit_line_to_link (const GstAmsSmartsensPlan *initial,
    const GstAmsSmartsensPlan *plan)
{
  guint depth = plan->link_follows_depth ? initial->depth : plan->depth;
  guint length = gst_util_uint64_scale_int_ceil (initial->line.length_cycles,
      depth * initial->lanes, initial->depth * plan->lanes);

  return CLAMP (length, initial->line.length_cycles, G_MAXUINT16);
}

static void
plan_timing (GstAmsSmartsens *self, const GstAmsSmartsensPlan *initial,
    GstAmsSmartsensPlan *plan, GstAmsMode *mode)
{
  guint clock = gst_ams_settings_get_int (self->settings, &setting_line_clock);
  guint length =
      gst_ams_settings_get_int (self->settings, &setting_line_length);

  plan->line.clock_hz = clock ? clock : initial->line.clock_hz;
  plan->line.length_cycles = length ? length : fit_line_to_link (initial, plan);
  if (plan->window_as_uploaded)
    plan->min_frame_length_lines =
        MIN (plan->min_frame_length_lines, initial->frame_length_lines);

  if (plan->triggered) {
    mode->min_rate = mode->max_rate = mode->default_rate = (GstAmsRate){ 0, 1 };
    return;
  }
  gst_ams_line_timing_plan_rates (plan->line, plan->min_frame_length_lines,
      self->chip->max_fps,
      plan->line.clock_hz / initial->line.length_cycles /
          initial->frame_length_lines,
      mode);
  plan->frame_length_lines = gst_ams_line_timing_get_frame_length (plan->line,
      plan->min_frame_length_lines,
      mode->info.fps_n > 0
          ? (gdouble) mode->info.fps_n / mode->info.fps_d
          : (gdouble) mode->default_rate.n / mode->default_rate.d);
}

static gboolean
check_depth (GstAmsSmartsens *self, guint depth, GError **error)
{
  gint black = gst_ams_settings_get_int (self->settings, &setting_black_level);

  if (!is_depth (depth))
    return gst_ams_smartsens_refuse (error,
        "The %s cannot give %u bits. Ask for 8, 10 or 12.", self->chip->title,
        depth);
  if (black >= 1 << depth)
    return gst_ams_smartsens_refuse (error,
        "black-level=%d is above white at %u bits. Set it to %d or less.",
        black, depth, (1 << depth) - 1);
  return TRUE;
}

gboolean
gst_ams_smartsens_make_plan (GstAmsSmartsens *self, GstAmsMode *mode,
    GstAmsSmartsensPlan *plan, GError **error)
{
  GstAmsSmartsensPlan initial = get_initial_plan (self);

  *plan = (GstAmsSmartsensPlan){
    .size = { mode->info.width, mode->info.height },
    .depth = mode->info.depth,
    .binning = get_binning (self, FALSE),
    .hflip = gst_ams_smartsens_get_switch (self, &setting_hflip,
        SMARTSENS_FLIPS, SMARTSENS_MIRROR_BITS, SMARTSENS_MIRROR_BITS),
    .vflip = gst_ams_smartsens_get_switch (self, &setting_vflip,
        SMARTSENS_FLIPS, SMARTSENS_FLIP_BITS, SMARTSENS_FLIP_BITS),
    .triggered = gst_ams_smartsens_get_switch (self, &setting_trigger_mode,
        SMARTSENS_TRIGGER, SMARTSENS_TRIGGER_BIT, SMARTSENS_TRIGGER_BIT),
    .min_frame_length_lines = self->chip->min_frame_length_lines,
    .frame_length_lines = TRIGGERED_FRAME_LENGTH,
  };
  if (!check_depth (self, plan->depth, error) ||
      !plan_lanes (self, &initial, plan, error) ||
      !self->chip->plan (self, plan, mode, error) ||
      !plan_window (self, &initial, plan, error))
    return FALSE;

  plan_timing (self, &initial, plan, mode);
  mode->info.mosaic = GST_RAW_MOSAIC_MONO;
  mode->lanes = plan->lanes;
  mode->readout_us = gst_ams_line_timing_to_us (plan->line,
      mode->info.height * plan->binning * GST_AMS_TICKS_PER_LINE);
  return TRUE;
}
