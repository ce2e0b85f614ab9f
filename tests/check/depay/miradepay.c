/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* csi2depay and miralvdsdepay. Their decoders have tests of their own. */

#include "support/feed.h"
#include "support/mirawire.h"

#define WIDTH 36
#define HEIGHT 5
#define N_FRAMES 3
#define CSI2_ROW_PACKET (4 + WIDTH * 10 / 8 + 2)

static GRand *dice;
static GByteArray *wire;
static TestPicture *picture;

static void
setup (void)
{
  dice = g_rand_new_with_seed (1);
  wire = g_byte_array_new ();
}

static void
teardown (void)
{
  g_clear_pointer (&picture, g_free);
  g_byte_array_unref (wire);
  g_rand_free (dice);
}

static void
add_csi2 (guint depth, GstAmsCsi2Frame form)
{
  picture = test_picture_new (dice, WIDTH, HEIGHT, depth);
  for (guint i = 0; i < N_FRAMES; i++) {
    form.frame_number = 7 + i;
    test_csi2_add_frame (wire, picture, form);
  }
}

/* Two pixels fewer, so that rows of 8 bits need padding. */
static void
add_lvds (guint depth)
{
  picture = test_picture_new (dice, WIDTH - 2, HEIGHT, depth);
  for (guint i = 0; i < N_FRAMES; i++)
    test_lvds_add_frame (wire, picture, (GstAmsLvdsFrame){ .lanes = 2 });
}

static TestPipeline *
from_file (const gchar *elements)
{
  g_autofree gchar *path =
      test_file_new ("wire", wire->len ? wire->data : (guint8 *) "", wire->len);

  return test_pipeline_new ("filesrc location=\"%s\" blocksize=61 ! %s", path,
      elements);
}

static void
assert_pictures (TestPipeline *run, GstRawMosaic mosaic)
{
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, N_FRAMES);
  for (guint i = 0; i < N_FRAMES; i++) {
    GstSample *sample = run->samples->pdata[i];
    GstRawInfo info;
    g_autofree guint16 *counts = test_sample_get_counts (sample, &info);

    assert_equals_int (info.mosaic, mosaic);
    assert_equals_int (info.depth, picture->depth);
    assert_equals_int (info.width, picture->width);
    assert_equals_int (info.height, HEIGHT);
    fail_unless (memcmp (counts, picture->counts,
                     sizeof (guint16) * info.width * HEIGHT) == 0);
    fail_if (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample),
        GST_BUFFER_FLAG_CORRUPTED));
  }
}

static const gchar *
format_of (TestPipeline *run)
{
  return gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (run->samples->pdata[0]), 0),
      "format");
}

static guint64
get_stat (TestPipeline *run, const gchar *name)
{
  return test_element_get_stat (test_pipeline_get (run, "depay"), name);
}

GST_START_TEST (test_csi2_is_packed_for_rawunpack)
{
  static const gchar *const formats[] = { "GRAY8", "GRAY10m", "GRAY12m" };
  g_autoptr (TestPipeline) packed = NULL, unpacked = NULL;

  add_csi2 (8 + 2 * __i__, (GstAmsCsi2Frame){ 0 });
  packed = from_file ("csi2depay");
  test_pipeline_run_ok (packed);
  assert_equals_string (format_of (packed), formats[__i__]);
  assert_equals_int (
      test_sample_get_sensor (packed->samples->pdata[2]).sequence, 9);

  unpacked = from_file ("csi2depay color-filter=grbg ! rawunpack");
  assert_pictures (unpacked, GST_RAW_MOSAIC_GRBG);
}
GST_END_TEST;

GST_START_TEST (test_csi2_statistics_become_a_meta)
{
  guint8 statistics[TEST_STATISTICS_SIZE];
  g_autoptr (TestPipeline) run = NULL;
  GstRawHistogram histogram;
  guint32 bins[32];

  test_statistics_write (statistics, 30, WIDTH * HEIGHT - 30, __i__);
  add_csi2 (12,
      (GstAmsCsi2Frame){ .embedded = statistics,
          .embedded_size = sizeof (statistics) });
  run = from_file ("csi2depay ! rawunpack");
  assert_pictures (run, GST_RAW_MOSAIC_MONO);
  for (guint i = 0; i < N_FRAMES; i++) {
    fail_unless (gst_raw_histogram_meta_get (gst_sample_get_buffer (
                                                 run->samples->pdata[i]),
        &histogram));
    fail_unless (histogram.from_sensor);
    assert_equals_int (histogram.n_bins, 32);
    assert_equals_int (histogram.clipped_black, 1);
    assert_equals_int (histogram.clipped_white, 2);
    gst_buffer_extract (histogram.bins, 0, bins, sizeof (bins));
    assert_equals_int (bins[0], 30);
    assert_equals_int (bins[31], WIDTH * HEIGHT - 30);
  }
}
GST_END_TEST;

GST_START_TEST (test_csi2_statistics_alone_are_posted)
{
  guint8 statistics[TEST_STATISTICS_SIZE];
  g_autoptr (TestPipeline) run = NULL;
  const GstStructure *message;
  guint64 sequence;
  guint white;

  test_statistics_write (statistics, 1000, 2239000, TRUE);
  picture = test_picture_new (dice, 0, 0, 12);
  for (guint i = 1; i <= N_FRAMES; i++)
    test_csi2_add_frame (wire, picture,
        (GstAmsCsi2Frame){ .frame_number = i,
            .embedded = statistics,
            .embedded_size = sizeof (statistics) });
  run = from_file ("csi2depay ! rawunpack");
  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 0);
  assert_equals_int (run->messages->len, N_FRAMES);
  message = test_pipeline_find_message (run, "raw-histogram");
  assert_equals_string (gst_structure_get_string (message, "origin"), "sensor");
  fail_unless (gst_structure_get_uint (message, "clipped-white", &white));
  fail_unless (gst_structure_get_uint64 (message, "sequence", &sequence));
  assert_equals_int (white, 2);
  assert_equals_int (sequence, N_FRAMES);
}
GST_END_TEST;

GST_START_TEST (test_csi2_damage_policy)
{
  g_autoptr (TestPipeline) kept = NULL, skipped = NULL;

  add_csi2 (10, (GstAmsCsi2Frame){ 0 });
  wire->data[wire->len / N_FRAMES + 4 + CSI2_ROW_PACKET / 2] ^= 1;
  kept = from_file ("csi2depay name=depay");
  test_pipeline_run_ok (kept);
  assert_equals_int (kept->samples->len, N_FRAMES);
  fail_unless (
      GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (kept->samples->pdata[1]),
          GST_BUFFER_FLAG_CORRUPTED));
  assert_equals_int (test_sample_get_sensor (kept->samples->pdata[1]).words_bad,
      1);
  assert_equals_int (get_stat (kept, "crc-errors"), 1);

  skipped = from_file ("csi2depay capture-error=skip");
  test_pipeline_run_ok (skipped);
  assert_equals_int (skipped->samples->len, N_FRAMES - 1);
  test_pipeline_assert_error (from_file ("csi2depay capture-error=abort"),
      "capture-error");
}
GST_END_TEST;

GST_START_TEST (test_csi2_lost_frames_are_counted)
{
  g_autoptr (TestPipeline) run = NULL;

  add_csi2 (10, (GstAmsCsi2Frame){ 0 });
  g_byte_array_remove_range (wire, wire->len / N_FRAMES, wire->len / N_FRAMES);
  run = from_file ("csi2depay name=depay");
  test_pipeline_run_ok (run);
  assert_equals_int (get_stat (run, "frames-lost"), 1);
  fail_unless (
      GST_BUFFER_IS_DISCONT (gst_sample_get_buffer (run->samples->pdata[1])));
}
GST_END_TEST;

GST_START_TEST (test_csi2_errors_name_the_cause)
{
  static const guint8 row[64];

  test_pipeline_assert_error (from_file ("csi2depay"), "Expected MIPI CSI-2");

  test_csi2_add_packet (wire, 0, 0x1E, sizeof (row), row);
  test_pipeline_assert_error (from_file ("csi2depay"), "data type 0x1E");
  test_csi2_add_packet (wire, 0, 0x2B, sizeof (row), row);
  test_pipeline_assert_error (from_file ("csi2depay"), "RAW10 groups");
  test_csi2_add_packet (wire, 0, 0x2C, 60000, NULL);
  test_pipeline_assert_error (from_file ("csi2depay"),
      "40000 pixels was refused");

  g_byte_array_set_size (wire, 0);
  add_csi2 (10, (GstAmsCsi2Frame){ .virtual_channel = 2 });
  test_pipeline_assert_error (from_file ("csi2depay virtual-channel=1"),
      "set virtual-channel=2");
  test_pipeline_assert_error (
      from_file ("application/x-mipi-csi2,height=9000 ! csi2depay"),
      "height=9000");
  test_pipeline_assert_error (from_file ("csi2depay ! identity ! videoconvert"),
      "rawunpack");
}
GST_END_TEST;

GST_START_TEST (test_lvds_formats)
{
  static const gchar *const formats[][2] = { { "GRAY8", "rggb" },
    { "GRAY16_LE", "rggb10le" }, { "GRAY16_LE", "rggb12le" } };
  g_autoptr (TestPipeline) mono = NULL, bayer = NULL;

  add_lvds (8 + 2 * __i__);
  mono = from_file ("miralvdsdepay name=depay");
  assert_pictures (mono, GST_RAW_MOSAIC_MONO);
  assert_equals_string (format_of (mono), formats[__i__][0]);
  assert_equals_int (get_stat (mono, "lines"), N_FRAMES * HEIGHT);

  bayer = from_file (
      "application/x-mira-lvds,lanes=2,lsb-first=false,color-filter=rggb ! "
      "miralvdsdepay");
  assert_pictures (bayer, GST_RAW_MOSAIC_RGGB);
  assert_equals_string (format_of (bayer), formats[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (test_lvds_lane_interleave)
{
  g_autoptr (TestPipeline) run = NULL;

  add_lvds (10);
  for (guint i = 0; i < picture->width * HEIGHT; i += 2) {
    guint16 even = picture->counts[i];

    picture->counts[i] = picture->counts[i + 1];
    picture->counts[i + 1] = even;
  }
  run = from_file ("miralvdsdepay lane-interleave=swapped lane-merge=words "
                   "lanes=2 bit-depth=10 bit-order=msb-first");
  assert_pictures (run, GST_RAW_MOSAIC_MONO);
}
GST_END_TEST;

static const gchar *const lvds_errors[][2] = {
  { "miralvdsdepay lanes=1", "Expected Mira030 LVDS" },
  { "miralvdsdepay bit-depth=12", "Expected Mira030 LVDS" },
  { "miralvdsdepay bit-order=lsb-first", "Expected Mira030 LVDS" },
  { "miralvdsdepay lane-merge=bits", "Expected Mira030 LVDS" },
  { "miralvdsdepay preamble=000,FFF,FFF", "Expected Mira030 LVDS" },
  { "miralvdsdepay preamble=ones", "3 or 4 words" },
  { "miralvdsdepay bit-depth=9", "8, 10 or 12" },
  { "application/x-mira-lvds,bit-depth=11 ! miralvdsdepay", "8, 10 or 12" },
  { "application/x-mira-lvds,lanes=4 ! miralvdsdepay", "1 or 2" },
};

GST_START_TEST (test_lvds_errors_name_the_cause)
{
  add_lvds (10);
  test_pipeline_assert_error (from_file (lvds_errors[__i__][0]),
      lvds_errors[__i__][1]);
}
GST_END_TEST;

GST_START_TEST (test_noise_is_an_error)
{
  for (guint i = 0; i < 1 << 18; i++)
    g_byte_array_append (wire, (guint8 *) &(guint32){ g_rand_int (dice) }, 4);
  test_pipeline_assert_error (from_file ("csi2depay"), "No row was found");
  test_pipeline_assert_error (from_file ("miralvdsdepay"), "No row was found");
}
GST_END_TEST;

static Suite *
miradepay_suite (void)
{
  Suite *suite = suite_create ("miradepay");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_loop_test (tc, test_csi2_is_packed_for_rawunpack, 0, 3);
  tcase_add_loop_test (tc, test_csi2_statistics_become_a_meta, 0, 2);
  tcase_add_test (tc, test_csi2_statistics_alone_are_posted);
  tcase_add_test (tc, test_csi2_damage_policy);
  tcase_add_test (tc, test_csi2_lost_frames_are_counted);
  tcase_add_test (tc, test_csi2_errors_name_the_cause);
  tcase_add_loop_test (tc, test_lvds_formats, 0, 3);
  tcase_add_test (tc, test_lvds_lane_interleave);
  tcase_add_loop_test (tc, test_lvds_errors_name_the_cause, 0,
      G_N_ELEMENTS (lvds_errors));
  tcase_add_test (tc, test_noise_is_an_error);
  return suite;
}

GST_CHECK_MAIN (miradepay);
