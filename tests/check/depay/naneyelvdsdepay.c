/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/naneyewire.h"
#include "support/pipeline.h"

#define WIRE_CAPS "application/x-naneye-lvds"

static guint16 *picture;
static gchar *half_bits, *sampled;

static gchar *
write_file (const gchar *name, GBytes *bytes)
{
  gchar *path = test_file_new (name, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes));

  g_bytes_unref (bytes);
  return path;
}

static void
setup (void)
{
  const TestSampling sampling = { 4.5, .edge_jitter = 0.2 };
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  g_autoptr (GByteArray) line = g_byte_array_new ();

  picture = test_naneye_picture_new (dice, -1);
  test_line_add_frame (line, TEST_LVDS, picture, TEST_PARTS_ALL);
  half_bits = write_file ("half-bits", test_line_pack (line));
  sampled = write_file ("sampled", test_line_sample (line, &sampling, dice));
}

static void
teardown (void)
{
  g_free (picture);
  g_free (half_bits);
  g_free (sampled);
}

static TestPipeline *
read_file (const gchar *path, const gchar *elements)
{
  return test_pipeline_new ("filesrc location=\"%s\" ! %s", path, elements);
}

static void
assert_decodes (const gchar *path, const gchar *elements)
{
  g_autoptr (TestPipeline) run = read_file (path, elements);
  g_autofree guint16 *counts = NULL;
  GstRawInfo info;

  test_pipeline_run_ok (run);
  assert_equals_int (run->samples->len, 1);
  counts = test_sample_get_counts (run->samples->pdata[0], &info);
  fail_unless (memcmp (counts, picture, TEST_NANEYE_PIXELS * 2) == 0);
  fail_if (
      GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (run->samples->pdata[0]),
          GST_BUFFER_FLAG_CORRUPTED));
}

GST_START_TEST (test_oversampling_from_property_or_caps)
{
  assert_decodes (half_bits, "naneyelvdsdepay");
  assert_decodes (half_bits, "naneyelvdsdepay oversampling=0");
  assert_decodes (sampled, "naneyelvdsdepay oversampling=0");
  assert_decodes (sampled, "naneyelvdsdepay oversampling=4.5");
  assert_decodes (sampled, WIRE_CAPS ",oversampling=0 ! naneyelvdsdepay");
  assert_decodes (sampled, WIRE_CAPS ",oversampling=4.5 ! naneyelvdsdepay");
  assert_decodes (half_bits,
      WIRE_CAPS ",oversampling=4.5 ! naneyelvdsdepay oversampling=0");
}
GST_END_TEST;

GST_START_TEST (test_errors_name_the_cure)
{
  g_autofree gchar *empty = test_file_new ("empty", "", 0);
  g_autofree gchar *noise = test_file_new ("noise", picture, 200000);

  test_pipeline_assert_error (read_file (sampled, "naneyelvdsdepay"),
      "set oversampling=0");
  test_pipeline_assert_error (read_file (sampled,
                                  "naneyelvdsdepay oversampling=10"),
      "about 4.5 samples a half-bit, not 10");
  test_pipeline_assert_error (read_file (sampled,
                                  "naneyelvdsdepay oversampling=2.5"),
      "oversampling=2.5 is not possible");
  test_pipeline_assert_error (read_file (empty,
                                  "naneyelvdsdepay oversampling=0"),
      "No row was found in 0 bytes. Expected NanEyeC LVDS rows");
  test_pipeline_assert_error (read_file (noise,
                                  "naneyelvdsdepay oversampling=0"),
      "No row was found");
}
GST_END_TEST;

static Suite *
naneyelvdsdepay_suite (void)
{
  Suite *suite = suite_create ("naneyelvdsdepay");
  TCase *tc = tcase_create ("general");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_checked_fixture (tc, setup, teardown);
  tcase_add_test (tc, test_oversampling_from_property_or_caps);
  tcase_add_test (tc, test_errors_name_the_cure);
  return suite;
}

GST_CHECK_MAIN (naneyelvdsdepay)
