/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "period-check.h"

#include <math.h>

#define TOLERANCE 0.1

/* A busy machine stamps some frames late, but not many alike. */
#define INTERVALS_TO_OVERTURN 12

static gboolean
is_near (gdouble value, gdouble reference)
{
  return fabs (value - reference) <= TOLERANCE * reference;
}

static void
add_interval (GstAmsPeriodCheck *self, gdouble interval_us)
{
  gboolean as_claimed;
  guint n_needed = INTERVALS_TO_OVERTURN;

  if (!is_near (interval_us, self->measured_us))
    self->n_alike = 0;
  self->n_alike = MIN (self->n_alike + 1, INTERVALS_TO_OVERTURN);
  self->measured_us += (interval_us - self->measured_us) / self->n_alike;

  as_claimed = is_near (self->measured_us, self->claimed_us);
  if (self->verdict == GST_AMS_PERIOD_UNMEASURED)
    n_needed = as_claimed ? 1 : GST_AMS_PERIOD_CHECK_FRAMES - 1;
  if (self->n_alike >= n_needed)
    self->verdict =
        as_claimed ? GST_AMS_PERIOD_AS_CLAIMED : GST_AMS_PERIOD_DIFFERENT;
}

void
gst_ams_period_check_add (GstAmsPeriodCheck *self, guint64 frame,
    GstClockTime time, gdouble claimed_us)
{
  if (!is_near (claimed_us, self->claimed_us))
    self->n_alike = 0;
  self->claimed_us = claimed_us;
  if (self->has_frame && frame > self->frame && time > self->time)
    add_interval (self,
        (gdouble) (time - self->time) / GST_USECOND /
            (gdouble) (frame - self->frame));
  self->has_frame = TRUE;
  self->frame = frame;
  self->time = time;
}

void
gst_ams_period_check_interrupt (GstAmsPeriodCheck *self)
{
  self->has_frame = FALSE;
}
