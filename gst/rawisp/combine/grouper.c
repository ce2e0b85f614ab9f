/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "grouper.h"

#define LOST "a frame is missing, or the frames do not cycle"

void
gst_raw_group_clear (GstRawGroup *group)
{
  while (group->n_frames > 0)
    gst_buffer_unref (group->frames[--group->n_frames].buffer);
}

static void
drop_turn (GstRawGrouper *self, const gchar *fault)
{
  if (self->turn != GST_RAW_TURN_OPEN)
    return;
  gst_raw_group_clear (&self->group);
  self->turn = GST_RAW_TURN_DROPPED;
  self->n_dropped++;
  self->last_fault = fault;
}

static gboolean
give_turn (GstRawGrouper *self, GstRawGroup *group)
{
  if (self->turn != GST_RAW_TURN_OPEN)
    return FALSE;
  *group = self->group;
  self->group.n_frames = 0;
  self->turn = GST_RAW_TURN_GIVEN;
  return TRUE;
}

/* Settings get step numbers in the order in which they first appear. */
static guint
number_setting (GstRawGrouper *self, gdouble setting)
{
  for (guint i = 0; i < self->n_settings; i++) {
    if (self->settings[i] == setting)
      return i;
  }
  self->n_settings %= GST_RAW_MAX_GROUP;
  self->settings[self->n_settings] = setting;
  return self->n_settings++;
}

static gboolean
is_damaged (const GstRawFrame *frame)
{
  const GstRawSensorValues *sensor = &frame->sensor;

  return GST_BUFFER_FLAG_IS_SET (frame->buffer, GST_BUFFER_FLAG_CORRUPTED) ||
      (GST_RAW_SENSOR_HAS (sensor, ROWS_MISSING) && sensor->rows_missing > 0) ||
      (GST_RAW_SENSOR_HAS (sensor, WORDS_BAD) && sensor->words_bad > 0);
}

#define SAME(a, b, FIELD, member) \
  (!GST_RAW_SENSOR_HAS (a, FIELD) || !GST_RAW_SENSOR_HAS (b, FIELD) || \
      (a)->member == (b)->member)

static gboolean
show_same_pixels (const GstRawFrame *one, const GstRawFrame *other)
{
  const GstRawSensorValues *a = &one->sensor, *b = &other->sensor;

  return one->info.depth == other->info.depth &&
      one->info.shift == other->info.shift && SAME (a, b, OFFSET_X, offset_x) &&
      SAME (a, b, OFFSET_Y, offset_y) && SAME (a, b, BINNING, binning) &&
      SAME (a, b, HFLIP, hflip) && SAME (a, b, VFLIP, vflip);
}

static const gchar *
find_fault (const GstRawGrouper *self, const GstRawFrame *frame, guint step,
    gdouble setting)
{
  if (step >= GST_RAW_MAX_GROUP)
    return "the cycle has more than " G_STRINGIFY (GST_RAW_MAX_GROUP) " steps";
  if (step != self->group.n_frames)
    return LOST;
  if (is_damaged (frame))
    return "a frame is damaged";
  if (setting < 0)
    return "a frame's meta lacks the strobe or the exposure time";
  if (step > 0 && !show_same_pixels (frame, &self->group.frames[0]))
    return "the frames differ in depth, window or flips";
  return NULL;
}

/* A late write can cut one turn short, so a shorter cycle must show twice. */
static void
learn_length (GstRawGrouper *self, guint n_steps)
{
  if (n_steps < 2)
    return;
  if (n_steps >= self->n_steps || n_steps == self->shorter_n_steps)
    self->n_steps = n_steps;
  self->shorter_n_steps = n_steps;
}

/* Ends the turn in hand, which may prove whole only now. */
static gboolean
begin_turn (GstRawGrouper *self, gint64 start, GstRawGroup *group)
{
  gboolean given = FALSE;

  if (self->n_steps > 0 && self->group.n_frames == self->n_steps)
    given = give_turn (self, group);
  drop_turn (self, LOST);
  if (self->turn != GST_RAW_TURN_NONE && self->n_steps > 0 &&
      start - self->turn_start >= 2 * (gint64) self->n_steps) {
    self->n_dropped += (start - self->turn_start) / self->n_steps - 1;
    self->last_fault = LOST;
  }
  self->turn = GST_RAW_TURN_OPEN;
  self->turn_start = start;
  return given;
}

static gint64
get_sequence (const GstRawGrouper *self, const GstRawFrame *frame)
{
  if (GST_RAW_SENSOR_HAS (&frame->sensor, SEQUENCE))
    return frame->sensor.sequence & (G_MAXINT64 >> 1);
  return self->last_sequence + 1 + GST_BUFFER_IS_DISCONT (frame->buffer);
}

gboolean
gst_raw_grouper_add (GstRawGrouper *self, const GstRawFrame *frame,
    gdouble setting, GstRawGroup *group)
{
  gboolean has_step = GST_RAW_SENSOR_HAS (&frame->sensor, CYCLE_STEP);
  gint64 sequence = get_sequence (self, frame);
  gboolean follows =
      self->turn != GST_RAW_TURN_NONE && sequence == self->last_sequence + 1;
  gboolean given = FALSE;
  const gchar *fault;
  guint step;

  self->has_seen_steps |= has_step;
  self->last_sequence = sequence;
  if (has_step) {
    step = frame->sensor.cycle_step;
  } else if (!self->has_seen_steps) {
    step = number_setting (self, setting);
  } else {
    drop_turn (self, "a frame has no cycle-step");
    self->last_fault = "a frame has no cycle-step";
    self->last_step = 0;
    return FALSE;
  }

  /* A sensor may begin with step 0 twice, which is no loss. */
  if (step == 0 && follows && self->last_step == 0 && self->n_steps == 0) {
    gst_raw_group_clear (&self->group);
    self->turn = GST_RAW_TURN_NONE;
  }
  if (step == 0 && follows)
    learn_length (self, MIN (self->last_step, GST_RAW_MAX_GROUP) + 1);
  else if (step >= self->n_steps)
    self->n_steps = 0;
  self->last_step = step;
  if (self->turn == GST_RAW_TURN_NONE || step == 0 ||
      sequence - step != self->turn_start)
    given = begin_turn (self, sequence - step, group);

  if ((fault = find_fault (self, frame, step, setting)))
    drop_turn (self, fault);
  if (self->turn != GST_RAW_TURN_OPEN)
    return given;
  self->group.frames[self->group.n_frames++] = *frame;
  gst_buffer_ref (frame->buffer);
  return given ||
      (self->group.n_frames == self->n_steps && give_turn (self, group));
}

gboolean
gst_raw_grouper_drain (GstRawGrouper *self, GstRawGroup *group)
{
  /* A stream of one turn never shows the cycle's length. */
  gboolean given = self->n_steps == 0 && self->group.n_frames >= 2 &&
      give_turn (self, group);

  drop_turn (self, LOST);
  gst_raw_grouper_flush (self);
  return given;
}

void
gst_raw_grouper_flush (GstRawGrouper *self)
{
  gst_raw_group_clear (&self->group);
  *self = (GstRawGrouper){ self->n_steps, self->n_dropped, self->last_fault };
}
