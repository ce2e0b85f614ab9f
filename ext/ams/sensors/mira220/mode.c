/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What modes a Mira220 has with its present settings, and writing one. */

#include "config.h"

#include "driver-private.h"
#include "rates.h"
#include "setting-keys.h"

/* Datasheet table 19. */
static const GstAmsSize named_sizes[] = {
  { MIRA220_WIDTH, MIRA220_HEIGHT },
  { 1280, 1120 },
  { 640, 480 },
};

typedef struct {
  Mira220Region regions[MIRA220_N_CONTEXTS];
  Mira220Link link;
  Mira220RowLengths rows;
} Plan;

static gboolean
is_possible_size (guint width, guint height)
{
  return width >= MIRA220_MIN_WIDTH && width <= MIRA220_WIDTH &&
      width % MIRA220_WIDTH_STEP == 0 && height >= 1 &&
      height <= MIRA220_HEIGHT;
}

static void
add_size (GstAmsLimits *limits, guint width, guint height)
{
  for (guint i = 0; i < limits->n_sizes; i++) {
    if (limits->sizes[i].width == width && limits->sizes[i].height == height)
      return;
  }
  if (is_possible_size (width, height))
    limits->sizes[limits->n_sizes++] = (GstAmsSize){ width, height };
}

void
mira220_get_limits (GstAmsSensor *sensor, GstAmsLimits *limits)
{
  Mira220 *self = (Mira220 *) sensor;
  const Mira220Baseline *baseline = &self->baseline;
  guint height = mira220_get_windows_height (self);
  guint n_depths = 1;

  *limits = (GstAmsLimits){
    .depths = { baseline->depth },
    .min = { MIRA220_MIN_WIDTH, height ? height : 1 },
    .max = { MIRA220_WIDTH, height ? height : MIRA220_HEIGHT },
    .step = { MIRA220_WIDTH_STEP, 1 },
  };
  for (guint depth = 12; depth >= 8; depth -= 2) {
    if (depth != baseline->depth)
      limits->depths[n_depths++] = depth;
  }
  add_size (limits, baseline->width, height ? height : baseline->timing.height);
  for (guint i = 0; i < G_N_ELEMENTS (named_sizes); i++) {
    add_size (limits, named_sizes[i].width,
        height ? height : named_sizes[i].height);
  }
}

static gboolean
plan_link (Mira220 *self, const GstRawInfo *info, Plan *plan, GError **error)
{
  const Mira220Baseline *baseline = &self->baseline;
  guint lanes = mira220_setting (self, &setting_lanes);
  gint rate = mira220_setting (self, &setting_data_rate);
  guint row_length = mira220_setting (self, &setting_row_length);
  guint row_bits = info->width * info->depth;

  plan->link.lanes = lanes ? lanes : baseline->link.lanes;
  plan->link.rate_mbps =
      rate == MIRA220_AUTO ? baseline->link.rate_mbps : (guint) rate;
  plan->rows = mira220_choose_row_lengths (baseline->timing.row_length,
      baseline->link, plan->link, row_bits);
  if (!row_length)
    return TRUE;

  if (!mira220_row_length_fits (row_length, plan->link, row_bits)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "row-length=%u is too short for %u pixels of %u bits on %u lane(s) at "
        "%u Mbit/s. Give %u or more, or 0.",
        row_length, info->width, info->depth, plan->link.lanes,
        plan->link.rate_mbps,
        mira220_scale_row_length (MIRA220_SHORT_ROW, plan->link));
    return FALSE;
  }
  plan->rows = (Mira220RowLengths){ row_length, row_length };
  return TRUE;
}

static gboolean
make_plan (Mira220 *self, GstRawInfo *info, Plan *plan, GError **error)
{
  if (!is_possible_size (info->width, info->height) ||
      (info->depth != 8 && info->depth != 10 && info->depth != 12)) {
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "The Mira220 cannot send %ux%u at %u bits. It has 8, 10 or 12 bits, "
        "widths from %d to %d in steps of %d, and up to %d rows.",
        info->width, info->height, info->depth, MIRA220_MIN_WIDTH,
        MIRA220_WIDTH, MIRA220_WIDTH_STEP, MIRA220_HEIGHT);
    return FALSE;
  }
  return mira220_plan_regions (self, info, plan->regions, error) &&
      plan_link (self, info, plan, error);
}

static gboolean
is_slower (GstAmsRate a, GstAmsRate b)
{
  return (gint64) a.n * b.d < (gint64) b.n * a.d;
}

/* The upload's frame rate, as far as the mode can have it. */
static GstAmsRate
default_rate (Mira220 *self, const Plan *plan, guint height)
{
  const Mira220Timing *uploaded = &self->baseline.timing;
  Mira220RowLengths rows = { plan->rows.usual, plan->rows.usual };
  GstAmsRate min, max, rate;

  mira220_get_rate_range (rows, height, &min, &max);
  if (!uploaded->row_length || !uploaded->height)
    return max;
  rate = mira220_timing_get_rate (uploaded);
  if (is_slower (rate, min))
    return min;
  return is_slower (max, rate) ? max : rate;
}

/* Before the stream has a depth and a wire, these are left to configure():
 * refusing one depth in plan() would quietly select another. */
static gboolean
check_against_stream (Mira220 *self, guint depth, GError **error)
{
  gboolean keeps_depth =
      gst_ams_settings_is_default (self->settings, &setting_bit_depth);

  return mira220_check_black_level (self, depth, error) &&
      (!keeps_depth || mira220_check_black_level (self, self->depth, error)) &&
      mira220_check_statistics (self, self->wire, error);
}

gboolean
mira220_plan (GstAmsSensor *sensor, GstAmsMode *mode, GError **error)
{
  Mira220 *self = (Mira220 *) sensor;
  Mira220Timing timing;
  Plan plan;

  if (!make_plan (self, &mode->info, &plan, error) ||
      (self->started && !check_against_stream (self, mode->info.depth, error)))
    return FALSE;
  mode->lanes = plan.link.lanes;
  mode->virtual_channel = mira220_get_field (self, &setting_virtual_channel);
  mode->n_frames = mira220_setting (self, &setting_frame_count);
  timing = mira220_timing_for_rate (plan.rows, mode->info.height,
      (GstAmsRate){ mode->info.fps_n, mode->info.fps_d });
  mode->readout_us = mira220_rows_to_us (&timing, timing.height);

  if (mira220_setting (self, &setting_trigger_mode) == MIRA220_TRIGGER_OFF) {
    mira220_get_rate_range (plan.rows, mode->info.height, &mode->min_rate,
        &mode->max_rate);
    mode->default_rate = default_rate (self, &plan, mode->info.height);
  } else {
    mode->min_rate = mode->max_rate = mode->default_rate = (GstAmsRate){ 0, 1 };
  }
  return TRUE;
}

/* Both contexts have the same timing, as caps have one frame rate. */
static void
write_timing (Mira220 *self, guint n_frames)
{
  GstAmsBus *bus = self->bus;

  mira220_write (bus, MIRA220_ROW_LENGTH, 2, self->timing.row_length);
  mira220_write (bus, MIRA220_ROW_LENGTH_B, 2, self->timing.row_length);
  mira220_write (bus, MIRA220_VBLANK, 2, self->timing.vblank);
  mira220_write (bus, MIRA220_VBLANK_B, 2, self->timing.vblank);
  if (n_frames) {
    mira220_write (bus, MIRA220_NB_OF_FRAMES, 2, n_frames);
    mira220_write (bus, MIRA220_NB_OF_FRAMES_B, 2, n_frames);
  }
  gst_ams_bus_write (bus, MIRA220_IMAGER_RUN_CONT,
      n_frames ? 0 : MIRA220_RUN_CONTINUOUSLY);
  gst_ams_bus_write (bus, MIRA220_CONTEXT_SW_SEL,
      MIRA220_SWITCH_EXPOSURE_AT_SOI);
}

static void
write_slave_mode (Mira220 *self)
{
  static const guint8 controls[] = {
    [MIRA220_TRIGGER_SOFTWARE] = MIRA220_EXT_EXPOSURE_BY_REGISTER,
    [MIRA220_TRIGGER_EXTERNAL] = MIRA220_EXT_EXPOSURE_BY_REGISTER,
    [MIRA220_TRIGGER_EXTERNAL_WIDTH] = 0,
    [MIRA220_TRIGGER_EXTERNAL_TWO_PIN] = MIRA220_EXT_TWO_PINS,
  };

  gst_ams_bus_write (self->bus, MIRA220_CMD_REQ_EXP, 0);
  gst_ams_bus_modify (self->bus, MIRA220_EXT_CONTROL,
      MIRA220_EXT_EXPOSURE_BY_REGISTER | MIRA220_EXT_TWO_PINS,
      controls[self->trigger_mode]);
  self->trigger_delay_us =
      mira220_write_time (self, &setting_trigger_delay, MIRA220_EXT_EXP_DELAY);
}

static void
write_link (Mira220 *self, Mira220Link link)
{
  if (link.rate_mbps != self->data_rate_mbps ||
      mira220_setting (self, &setting_data_rate) != MIRA220_AUTO)
    mira220_write_data_rate (self->bus, link.rate_mbps);
  self->data_rate_mbps = link.rate_mbps;

  gst_ams_bus_write (self->bus, MIRA220_LANE, link.lanes - 1);
  gst_ams_bus_write (self->bus, MIRA220_BIT_DEPTH,
      mira220_depth_to_code (self->depth));
  gst_ams_bus_write (self->bus, MIRA220_CSI2_DTYPE, 1 << (self->depth - 8) / 2);
}

static void
report_mode (Mira220 *self, const GstRawInfo *info, const Plan *plan)
{
  const Mira220Baseline *baseline = &self->baseline;
  guint uploaded = baseline->timing.row_length;
  gboolean is_asked = mira220_setting (self, &setting_row_length) != 0;
  const gchar *reason = "derived from the link and the frame rate";

  if (is_asked)
    reason = "as row-length asks";
  else if (baseline->has_row_length && self->timing.row_length == uploaded)
    reason = "as uploaded";
  GST_AMS_INFO (self->sensor.host,
      "%ux%u from %u,%u at %u bits, %u lane(s) at %u Mbit/s, rows of %u cycles "
      "(%s), %u blank rows, trigger-mode=%s",
      info->width, info->height, plan->regions[0].x,
      plan->regions[0].windows[0].y, info->depth, plan->link.lanes,
      plan->link.rate_mbps, self->timing.row_length, reason,
      self->timing.vblank,
      gst_ams_settings_get_nick (self->settings, &setting_trigger_mode));

  if (baseline->has_row_length && !is_asked &&
      self->timing.row_length > uploaded &&
      plan->link.lanes == baseline->link.lanes &&
      plan->link.rate_mbps == baseline->link.rate_mbps) {
    gst_ams_host_warn (self->sensor.host,
        "The upload's row length of %u is too short for %u pixels of %u bits "
        "on its link, so the Mira220 uses %u. Lower the width or the depth, or "
        "set row-length=%u.",
        uploaded, info->width, info->depth, self->timing.row_length,
        self->timing.row_length);
  }
}

gboolean
mira220_configure (GstAmsSensor *sensor, const GstAmsMode *mode, GError **error)
{
  Mira220 *self = (Mira220 *) sensor;
  GstRawInfo info = mode->info;
  Plan plan;

  if (!make_plan (self, &info, &plan, error) ||
      !mira220_check_black_level (self, info.depth, error) ||
      !mira220_check_statistics (self, mode->wire, error))
    return FALSE;
  self->wire = mode->wire;
  self->depth = info.depth;
  self->trigger_mode = mira220_setting (self, &setting_trigger_mode);
  self->timing = mira220_timing_for_rate (plan.rows, info.height,
      (GstAmsRate){ info.fps_n, info.fps_d });
  self->gain = 0;
  sensor->on_demand = self->trigger_mode != MIRA220_TRIGGER_OFF ||
      mira220_setting (self, &setting_sleep);
  report_mode (self, &info, &plan);

  gst_ams_bus_write (self->bus, MIRA220_IMAGER_STATE,
      MIRA220_STATE_STOP_AT_ROW);
  gst_ams_bus_write (self->bus, MIRA220_TX_CTRL_EN, 0);
  write_link (self, plan.link);
  mira220_write_regions (self, plan.regions);
  write_timing (self, mode->n_frames);
  if (self->trigger_mode != MIRA220_TRIGGER_OFF)
    write_slave_mode (self);
  mira220_write_fields (self, NULL);
  mira220_write_black_level (self);
  mira220_write_statistics (self);
  mira220_write_strobe_shape (self);
  mira220_write_strobe_enable (self);
  mira220_write_context (self);
  gst_ams_bus_write (self->bus, MIRA220_TX_CTRL_EN, 1);
  return gst_ams_bus_finish (self->bus, error);
}
