/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gstrawdamage.h"
#include "gstrawmeta.h"

GType
gst_raw_capture_error_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_RAW_CAPTURE_ERROR_KEEP,
        "Push the frame, flagged as corrupted, with missing rows zero",
        "keep" },
    { GST_RAW_CAPTURE_ERROR_SKIP, "Drop the frame", "skip" },
    { GST_RAW_CAPTURE_ERROR_ABORT, "Stop with an error", "abort" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type,
        g_enum_register_static ("GstRawCaptureError", values));
  return type;
}

GParamSpec *
gst_raw_damage_param_spec_capture_error (void)
{
  return g_param_spec_enum ("capture-error", "Capture error",
      "What to do with a frame that has missing rows or bad words",
      GST_TYPE_RAW_CAPTURE_ERROR, GST_RAW_CAPTURE_ERROR_KEEP,
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);
}

GParamSpec *
gst_raw_damage_param_spec_stats (void)
{
  return g_param_spec_boxed ("stats", "Statistics",
      "Counts since the start: frames, frames-damaged, frames-skipped, "
      "frames-lost, rows-missing, words-bad, and the element's own",
      GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS);
}

void
gst_raw_damage_reset (GstRawDamage *damage)
{
  *damage = (GstRawDamage){ .policy = damage->policy };
}

static void
follow_sequence (GstRawDamage *damage, guint64 sequence)
{
  if (damage->has_sequence && sequence > damage->sequence &&
      sequence - damage->sequence > 1) {
    damage->frames_lost += sequence - damage->sequence - 1;
    damage->discont = TRUE;
  }
  damage->has_sequence = TRUE;
  damage->sequence = sequence;
}

GstRawCaptureError
gst_raw_damage_apply (GstRawDamage *damage, GstBuffer *frame, GError **error)
{
  GstRawCaptureError verdict = GST_RAW_CAPTURE_ERROR_KEEP;
  GstRawSensorValues sensor;

  gst_raw_sensor_meta_get (frame, &sensor);
  if (GST_RAW_SENSOR_HAS (&sensor, SEQUENCE))
    follow_sequence (damage, sensor.sequence);
  damage->frames++;
  damage->rows_missing += sensor.rows_missing;
  damage->words_bad += sensor.words_bad;

  if (sensor.rows_missing > 0 || sensor.words_bad > 0)
    GST_BUFFER_FLAG_SET (frame, GST_BUFFER_FLAG_CORRUPTED);
  if (GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_CORRUPTED)) {
    damage->frames_damaged++;
    verdict = damage->policy;
  }

  if (verdict == GST_RAW_CAPTURE_ERROR_ABORT) {
    g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "Frame %" G_GUINT64_FORMAT " is damaged (rows missing: %u, bad words: "
        "%u). Check the connection, or set capture-error to keep or skip.",
        damage->has_sequence ? damage->sequence : damage->frames - 1,
        sensor.rows_missing, sensor.words_bad);
  } else if (verdict == GST_RAW_CAPTURE_ERROR_SKIP) {
    damage->frames_skipped++;
    damage->discont = TRUE;
  } else if (damage->discont) {
    GST_BUFFER_FLAG_SET (frame, GST_BUFFER_FLAG_DISCONT);
    damage->discont = FALSE;
  }
  return verdict;
}

GstStructure *
gst_raw_damage_get_stats (const GstRawDamage *damage)
{
  /* clang-format off */
  return gst_structure_new ("application/x-raw-sensor-stats",
      "frames", G_TYPE_UINT64, damage->frames,
      "frames-damaged", G_TYPE_UINT64, damage->frames_damaged,
      "frames-skipped", G_TYPE_UINT64, damage->frames_skipped,
      "frames-lost", G_TYPE_UINT64, damage->frames_lost,
      "rows-missing", G_TYPE_UINT64, damage->rows_missing,
      "words-bad", G_TYPE_UINT64, damage->words_bad, NULL);
  /* clang-format on */
}
