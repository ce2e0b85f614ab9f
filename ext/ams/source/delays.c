/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "delays.h"

#include <string.h>

#define CHANGED(FIELD, member) \
  (a->member != b->member ? GST_RAW_FIELD_##FIELD : 0)

static guint
changed_fields (const GstRawSensorValues *a, const GstRawSensorValues *b)
{
  return (a->known ^ b->known) | CHANGED (BLACK_LEVEL, black_level) |
      CHANGED (WHITE_LEVEL, white_level) |
      CHANGED (EXPOSURE_TIME, exposure_time) |
      CHANGED (ANALOGUE_GAIN, analogue_gain) |
      CHANGED (DIGITAL_GAIN, digital_gain) |
      (strcmp (a->context, b->context) != 0 ? GST_RAW_FIELD_CONTEXT : 0);
}

void
gst_ams_delays_reset (GstAmsDelays *delays, const GstRawSensorValues *values)
{
  delays->current = delays->latest = *values;
  delays->n_changes = 0;
}

static void
apply (GstAmsDelays *delays, guint index)
{
  GstAmsChange *change = &delays->changes[index];

  delays->current.known &= ~change->fields;
  gst_raw_sensor_values_merge (&delays->current, &change->values);
  memmove (change, change + 1,
      (--delays->n_changes - index) * sizeof (*change));
}

static void
add (GstAmsDelays *delays, guint64 frame, guint fields,
    const GstRawSensorValues *values)
{
  GstAmsChange *change;

  /* A later write overrides an earlier one that would show no sooner. */
  for (guint i = delays->n_changes; i-- > 0;) {
    change = &delays->changes[i];
    if (change->frame >= frame) {
      change->fields &= ~fields;
      change->values.known &= ~fields;
    }
    if (change->fields == 0)
      apply (delays, i);
  }
  if (delays->n_changes == GST_AMS_DELAYS_LENGTH)
    apply (delays, 0);

  change = &delays->changes[delays->n_changes++];
  *change = (GstAmsChange){ frame, fields, *values };
  change->values.known &= fields;
}

void
gst_ams_delays_record (GstAmsDelays *delays, const GstRawSensorValues *values,
    guint64 unsure, guint64 sure)
{
  static const GstRawSensorValues unknown = { 0 };
  guint fields = changed_fields (values, &delays->latest);

  if (fields == 0)
    return;
  delays->latest = *values;
  if (unsure < sure)
    add (delays, unsure, fields, &unknown);
  add (delays, sure, fields, values);
}

void
gst_ams_delays_hasten (GstAmsDelays *delays, guint64 frame)
{
  for (guint i = 0; i < delays->n_changes; i++)
    delays->changes[i].frame = MIN (delays->changes[i].frame, frame);
}

const GstRawSensorValues *
gst_ams_delays_get (GstAmsDelays *delays, guint64 frame)
{
  for (guint i = 0; i < delays->n_changes;) {
    if (delays->changes[i].frame <= frame)
      apply (delays, i);
    else
      i++;
  }
  return &delays->current;
}
