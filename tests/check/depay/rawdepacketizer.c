/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depacketizer and the decoders' shared rows, with a decoder that takes
 * each wire buffer for the plan of a frame. */

#include <gst/check/gstcheck.h>
#include <gst/rawsensor/gstrawdepacketizer.h>

typedef struct {
  GstRawWireFormat format;
  guint height;
  guint n_rows; /* each filled with its index + 1 */
  guint first_row;
  gboolean has_histogram;
} Plan;

static const guint32 bins[] = { 3, 4 };

static void
feed_plan (GstRawWireDecoder *decoder, const guint8 *data, gsize size)
{
  const Plan *plan = (const Plan *) data;
  GstRawWireFrame frame = { .height = plan->height,
    .first_row = plan->first_row };

  if (plan->n_rows > 0)
    gst_raw_wire_decoder_begin_frame (decoder, &plan->format,
        decoder->position);
  for (guint y = 0; y < plan->n_rows; y++) {
    guint8 *row = gst_raw_wire_decoder_row (decoder, y);

    if (row)
      memset (row, y + 1, gst_raw_wire_format_row_bytes (&plan->format));
  }
  if (plan->has_histogram)
    frame.histogram = (GstRawWireHistogram){ bins, G_N_ELEMENTS (bins) };
  gst_raw_wire_decoder_end_frame (decoder, &frame);
}

static void
do_nothing (GstRawWireDecoder *decoder)
{
}

static GstRawDepacketizer *
depacketizer_new (GstElement *element)
{
  static const GstRawWireDecoderClass klass = {
    .instance_size = sizeof (GstRawWireDecoder),
    .expected = "Expected a plan.",
    .feed = feed_plan,
    .drain = do_nothing,
    .reset = do_nothing,
  };

  return gst_raw_depacketizer_new (gst_raw_wire_decoder_alloc (&klass),
      element);
}

static GstBuffer *
decode (GstRawDepacketizer *depacketizer, const Plan *plan, GstRawInfo *info)
{
  gst_raw_depacketizer_push (depacketizer,
      gst_buffer_new_memdup (plan, sizeof (*plan)));
  return gst_raw_depacketizer_pop (depacketizer, info);
}

/* Frames are decoded into a buffer of the last one's size, if they fit. */
GST_START_TEST (test_size_and_format_may_change_with_every_frame)
{
  static const GstRawWireFormat formats[] = {
    { GST_RAW_WIRE_LAYOUT_8, 8, 30 },
    { GST_RAW_WIRE_LAYOUT_8, 8, 31 },
    { GST_RAW_WIRE_LAYOUT_MIPI, 10, 24 },
    { GST_RAW_WIRE_LAYOUT_MIPI, 12, 200 },
  };
  g_autoptr (GstRawDepacketizer) depacketizer = depacketizer_new (NULL);
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);

  for (guint i = 0; i < 2000; i++) {
    Plan plan = { formats[i / 5 * 7 % 11 % 4],
      g_rand_int_range (dice, 1, 4) * 4, g_rand_int_range (dice, 1, 14),
      g_rand_int_range (dice, 0, 3) };
    guint n_kept = MIN (plan.n_rows, plan.height - plan.first_row);
    GstRawSensorValues sensor;
    GstRawInfo info;
    g_autoptr (GstBuffer) frame = decode (depacketizer, &plan, &info);
    guint8 expected[12 * 300] = { 0 };

    assert_equals_int (info.width, plan.format.width);
    assert_equals_int (info.height, plan.height);
    assert_equals_int (info.depth, plan.format.depth);
    assert_equals_int (gst_buffer_get_size (frame), gst_raw_info_size (&info));
    for (guint y = 0; y < n_kept; y++)
      memset (expected + (plan.first_row + y) * info.stride, y + 1,
          gst_raw_info_row_bytes (&info));
    fail_if (gst_buffer_memcmp (frame, 0, expected, gst_raw_info_size (&info)));
    gst_raw_sensor_meta_get (frame, &sensor);
    assert_equals_int (sensor.rows_missing, plan.height - n_kept);
  }
}
GST_END_TEST;

GST_START_TEST (test_refuses_huge_frames)
{
  static const struct {
    Plan plan;
    const gchar *reason;
  } cases[] = {
    { { { GST_RAW_WIRE_LAYOUT_8, 8, 8193 }, 1, 1 }, "row of 8193 pixels" },
    { { { GST_RAW_WIRE_LAYOUT_8, 8, 16 }, 8193, 1 }, "frame of 16x8193" },
    { { { GST_RAW_WIRE_LAYOUT_16, 12, 8192 }, 4097, 1 }, "64 MiB" },
  };
  g_autoptr (GstRawDepacketizer) depacketizer = depacketizer_new (NULL);
  g_autoptr (GError) error = NULL;

  fail_if (decode (depacketizer, &cases[__i__].plan, NULL));
  fail_if (gst_raw_depacketizer_check_found (depacketizer, &error));
  fail_unless (strstr (error->message, cases[__i__].reason), "%s",
      error->message);
}
GST_END_TEST;

GST_START_TEST (test_histogram_with_and_without_a_picture)
{
  const Plan alone = { .has_histogram = TRUE };
  const Plan both = { { GST_RAW_WIRE_LAYOUT_8, 8, 4 }, 1, 1, 0, TRUE };
  g_autoptr (GstElement) element = gst_pipeline_new (NULL);
  g_autoptr (GstRawDepacketizer) depacketizer = depacketizer_new (element);
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GstBuffer) frame = NULL;
  GstRawHistogram histogram;

  fail_if (decode (depacketizer, &alone, NULL));
  fail_unless (gst_raw_depacketizer_check_found (depacketizer, NULL));
  message = gst_bus_pop (GST_ELEMENT_BUS (element));
  fail_unless (message && gst_message_has_name (message, "raw-histogram"));

  frame = decode (depacketizer, &both, NULL);
  fail_unless (gst_raw_histogram_meta_get (frame, &histogram));
  fail_unless (histogram.from_sensor);
  fail_if (gst_buffer_memcmp (histogram.bins, 0, bins, sizeof (bins)));
}
GST_END_TEST;

static Suite *
rawdepacketizer_suite (void)
{
  Suite *suite = suite_create ("rawdepacketizer");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_test (tc, test_size_and_format_may_change_with_every_frame);
  tcase_add_loop_test (tc, test_refuses_huge_frames, 0, 3);
  tcase_add_test (tc, test_histogram_with_and_without_a_picture);
  return suite;
}

GST_CHECK_MAIN (rawdepacketizer)
