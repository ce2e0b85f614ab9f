/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "source.h"

#include <gst/rawsensor/gstrawpgm.h>

gchar *
test_replay_file_new (guint width, guint height, guint depth, guint16 **counts)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (width);
  GstRawPgm pgm = { width, height, (1u << depth) - 1,
    g_new (guint16, width * height) };
  g_autoptr (GBytes) bytes = NULL;

  for (guint i = 0; i < width * height; i++)
    pgm.counts[i] = g_rand_int (rand) & pgm.maxval;
  bytes = gst_raw_pgm_serialize (&pgm);
  *counts = pgm.counts;
  return test_file_new ("replay.pgm", g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));
}

GstSample *
test_source_pull (TestPipeline *run)
{
  GstSample *sample = test_pipeline_pull (run);

  fail_unless (sample, "no frame: %s",
      run->error ? run->error->message : "EOS");
  return sample;
}

gdouble
test_sample_get_brightness (GstSample *sample)
{
  GstRawSensorValues sensor = test_sample_get_sensor (sample);
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);
  guint white = GST_RAW_SENSOR_HAS (&sensor, WHITE_LEVEL)
      ? sensor.white_level
      : gst_raw_info_full_scale (&info);
  guint64 sum = 0;

  for (guint i = 0; i < info.width * info.height; i++)
    sum += counts[i];
  return ((gdouble) sum / (info.width * info.height) - sensor.black_level) /
      (white - sensor.black_level);
}

void
test_sample_assert_counts (GstSample *sample, const guint16 *expected)
{
  GstRawInfo info;
  g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

  for (guint i = 0; i < info.width * info.height; i++) {
    if (counts[i] != expected[i])
      ck_abort_msg ("row %u, column %u is %u, not %u", i / info.width,
          i % info.width, counts[i], expected[i]);
  }
}

static GstStructure *
get_stats (TestPipeline *run, const gchar *element)
{
  GstStructure *stats;

  g_object_get (test_pipeline_get (run, element), "stats", &stats, NULL);
  return stats;
}

guint64
test_source_get_stat (TestPipeline *run, const gchar *name)
{
  g_autoptr (GstStructure) stats = get_stats (run, "src");
  guint64 value = 0;

  fail_unless (gst_structure_get_uint64 (stats, name, &value), "no %s", name);
  return value;
}

void
test_source_wait_running (TestPipeline *run, const gchar *name)
{
  gboolean running = FALSE;

  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  while (!running) {
    g_autoptr (GstStructure) stats = get_stats (run, name);

    fail_unless (gst_structure_get_boolean (stats, "running", &running));
    g_usleep (1000);
  }
}
