/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "frame-history.h"

#include <string.h>

typedef struct {
  guint64 first_frame;
  GstRawSensorValues values;
} Row;

struct _GstAmsFrameHistory {
  GArray *rows; /* by rising first_frame; never empty */
};

#define ROW(history, index) (&g_array_index ((history)->rows, Row, index))
#define LAST_ROW(history) ROW (history, (history)->rows->len - 1)

#define NUMBER(FIELD, member) \
  (a->member != b->member ? GST_RAW_FIELD_##FIELD : 0)
#define TEXT(FIELD, member) \
  (strcmp (a->member, b->member) != 0 ? GST_RAW_FIELD_##FIELD : 0)

/* Among those that a driver's get_values() gives. */
static guint
differing_fields (const GstRawSensorValues *a, const GstRawSensorValues *b)
{
  guint unequal = NUMBER (BLACK_LEVEL, black_level) |
      NUMBER (WHITE_LEVEL, white_level) |
      NUMBER (EXPOSURE_TIME, exposure_time) |
      NUMBER (SHORT_EXPOSURE_TIME, short_exposure_time) |
      NUMBER (ANALOGUE_GAIN, analogue_gain) |
      NUMBER (DIGITAL_GAIN, digital_gain) | NUMBER (OFFSET_X, offset_x) |
      NUMBER (OFFSET_Y, offset_y) | NUMBER (BINNING, binning) |
      NUMBER (HFLIP, hflip) | NUMBER (VFLIP, vflip) | NUMBER (STROBE, strobe) |
      TEXT (CONTEXT, context) | TEXT (SERIAL_NUMBER, serial_number);

  return (a->known ^ b->known) | (unequal & a->known);
}

GstAmsFrameHistory *
gst_ams_frame_history_new (const GstRawSensorValues *values)
{
  GstAmsFrameHistory *history = g_new (GstAmsFrameHistory, 1);
  Row first = { 0, *values };

  history->rows = g_array_new (FALSE, FALSE, sizeof (Row));
  g_array_append_val (history->rows, first);
  return history;
}

void
gst_ams_frame_history_free (GstAmsFrameHistory *history)
{
  g_array_unref (history->rows);
  g_free (history);
}

static guint
find_row (GstAmsFrameHistory *history, guint64 frame)
{
  guint index = history->rows->len - 1;

  while (index > 0 && ROW (history, index)->first_frame > frame)
    index--;
  return index;
}

/* Returns the index of a row that begins at `frame`. */
static guint
split_at (GstAmsFrameHistory *history, guint64 frame)
{
  guint index = find_row (history, frame);
  Row row = *ROW (history, index);

  if (row.first_frame >= frame)
    return index;
  row.first_frame = frame;
  g_array_insert_val (history->rows, index + 1, row);
  return index + 1;
}

static void
limit_length (GstAmsFrameHistory *history)
{
  const guint middle = GST_AMS_HISTORY_MAX_ROWS / 2;

  while (history->rows->len > GST_AMS_HISTORY_MAX_ROWS) {
    GstRawSensorValues *both = &ROW (history, middle)->values;

    both->known &= ~differing_fields (both, &ROW (history, middle + 1)->values);
    g_array_remove_index (history->rows, middle + 1);
  }
}

void
gst_ams_frame_history_record (GstAmsFrameHistory *history,
    const GstRawSensorValues *values, guint64 earliest, guint64 latest)
{
  guint fields = differing_fields (values, &LAST_ROW (history)->values);
  GstRawSensorValues changed = *values;

  if (fields == 0)
    return;
  changed.known &= fields;
  for (guint i = split_at (history, earliest); i < history->rows->len; i++)
    ROW (history, i)->values.known &= ~fields;
  for (guint i = split_at (history, latest); i < history->rows->len; i++)
    gst_raw_sensor_values_merge (&ROW (history, i)->values, &changed);
  limit_length (history);
}

void
gst_ams_frame_history_complete_by (GstAmsFrameHistory *history, guint64 frame)
{
  guint index = split_at (history, frame);

  ROW (history, index)->values = LAST_ROW (history)->values;
  g_array_set_size (history->rows, index + 1);
  limit_length (history);
}

GstRawSensorValues
gst_ams_frame_history_get (GstAmsFrameHistory *history, guint64 first,
    guint64 last)
{
  GstRawSensorValues values;

  g_array_remove_range (history->rows, 0, find_row (history, first));
  values = ROW (history, 0)->values;
  for (guint i = find_row (history, last); i > 0; i--)
    values.known &= ~differing_fields (&values, &ROW (history, i)->values);
  return values;
}
