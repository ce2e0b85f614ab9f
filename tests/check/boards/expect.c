/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "expect.h"

#include <math.h>

#define MAX_WAIT (60 * G_USEC_PER_SEC)

void
expect_format (GstSample *sample, const gchar *format)
{
  GstStructure *s = gst_caps_get_structure (gst_sample_get_caps (sample), 0);

  fail_unless_equals_string (gst_structure_get_string (s, "format"), format);
}

void
expect_near (gdouble value, gdouble expected, gdouble tolerance)
{
  fail_unless (fabs (value - expected) <= tolerance,
      "%g is not within %g of %g", value, tolerance, expected);
}

GstRawSensorValues
expect_exposure (TestPipeline *run, gdouble time)
{
  gint64 end = g_get_monotonic_time () + MAX_WAIT;
  GstRawSensorValues values;

  do {
    g_autoptr (GstSample) sample = test_source_pull (run);

    values = test_sample_get_sensor (sample);
    fail_if (g_get_monotonic_time () > end, "the exposure stays at %g, not %g",
        values.exposure_time, time);
  } while (!GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME) ||
      !GST_RAW_SENSOR_HAS (&values, ANALOGUE_GAIN) ||
      fabs (values.exposure_time - time) > time / 100);
  return values;
}

void
expect_trigger (TestPipeline *run)
{
  gboolean triggered = FALSE;

  g_signal_emit_by_name (test_pipeline_get (run, "src"), "software-trigger",
      &triggered);
  fail_unless (triggered);
}

GstRawSensorValues
pull_values (TestPipeline *run)
{
  g_autoptr (GstSample) sample = test_source_pull (run);

  return test_sample_get_sensor (sample);
}

guint
read_low_first (TestBoard *board, guint16 address)
{
  return test_board_read (board, address) |
      test_board_read (board, address + 1) << 8;
}

guint
read_high_first (TestBoard *board, guint16 address)
{
  return GUINT16_SWAP_LE_BE (read_low_first (board, address));
}

/* Bit 5 of the coarse register is a factor of 1.8125, and bits 2 to 4 double.
 */
gdouble
read_mira130_gain (TestBoard *board)
{
  guint coarse = test_board_read (board, 0x3E08);

  return (coarse & 0x20 ? 1.8125 : 1) * ((coarse >> 2 & 7) + 1) *
      test_board_read (board, 0x3E09) / 32;
}

guint
expect_true_exposures (TestPipeline *run, guint n_frames)
{
  static const gdouble times[] = { 200, 1600, 800, 400, 3200 };
  GstElement *src = test_pipeline_get (run, "src");
  gdouble means[G_N_ELEMENTS (times)] = { 0 };
  gdouble last_mean = 0;
  guint n_known = 0, n_exposures = 0;

  for (guint i = 0; i < n_frames; i++) {
    g_autoptr (GstSample) sample = NULL;
    GstRawSensorValues values;
    gdouble mean;
    glong step;

    g_object_set (src, "exposure-time", times[i % G_N_ELEMENTS (times)], NULL);
    sample = test_source_pull (run);
    values = test_sample_get_sensor (sample);
    if (!GST_RAW_SENSOR_HAS (&values, EXPOSURE_TIME))
      continue;
    n_known++;
    mean = test_sample_get_mean (sample);
    step = lround (log2 (values.exposure_time / times[0]));
    fail_unless (step >= 0 && step < (glong) G_N_ELEMENTS (times));
    if (means[step] > 0)
      expect_near (mean, means[step], 0.02 * mean);
    means[step] = mean;
  }

  /* Those of one exposure agree, and a longer one is brighter. */
  for (guint i = 0; i < G_N_ELEMENTS (times); i++) {
    if (means[i] > 0) {
      fail_unless (means[i] > 1.05 * last_mean);
      last_mean = means[i];
      n_exposures++;
    }
  }
  fail_unless (n_exposures >= 3);
  return n_known;
}
